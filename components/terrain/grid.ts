/** Posts at even steps of latitude and longitude, in degrees. Rows run from north to south. */
export interface Lattice {
  /** Where the first post is. */
  readonly north: number;
  readonly west: number;
  readonly latitudeStep: number;
  readonly longitudeStep: number;
  /** The numbers of posts. */
  readonly rows: number;
  readonly columns: number;
}

/** What the header of an elevation file says. */
export interface Grid extends Lattice {
  readonly path: string;
  /** Why its answers may be off, although it can be read. */
  readonly warning?: string | undefined;
}

/** A rectangle of a grid's posts. */
export interface Window {
  readonly row: number;
  readonly column: number;
  readonly rows: number;
  readonly columns: number;
}

/** A kind of elevation file. Its errors give the cause, and the caller adds the path. */
export interface Format {
  describe(path: string): Grid | Promise<Grid>;
  /** Metres above mean sea level, row by row, with NaN for a void. */
  read(grid: Grid, window: Window): Float32Array | Promise<Float32Array>;
}

/** A position this near to a post, in steps, is on it: degrees cannot hold most posts exactly. */
export const ON_POST = 1e-6;

function snapped(index: number): number {
  const post = Math.round(index);
  return Math.abs(index - post) < ON_POST ? post : index;
}

/** The same meridian, from -180 to 180 degrees. */
export function wrapLongitude(degrees: number): number {
  return degrees >= -180 && degrees <= 180 ? degrees : degrees - 360 * Math.round(degrees / 360);
}

/** The row of a latitude, with a fraction between posts. */
export function rowOf(lattice: Lattice, latitude: number): number {
  return snapped((lattice.north - latitude) / lattice.latitudeStep);
}

/** The column of a longitude, in whichever turn of the globe is nearest to the lattice. */
export function columnOf({ west, longitudeStep, columns }: Lattice, longitude: number): number {
  const halfWidth = ((columns - 1) * longitudeStep) / 2;
  return snapped((wrapLongitude(longitude - west - halfWidth) + halfWidth) / longitudeStep);
}

/** Whether a position lies among the posts, or at most `margin` steps beyond them. */
export function covers(lattice: Lattice, latitude: number, longitude: number, margin = 0): boolean {
  const row = rowOf(lattice, latitude);
  if (row < -margin || row > lattice.rows - 1 + margin) return false;
  const column = columnOf(lattice, longitude);
  return column >= -margin && column <= lattice.columns - 1 + margin;
}

/** Whether two lattices come within `margin` degrees of each other. With a negative one they must overlap by so much. */
export function meet(a: Lattice, b: Lattice, margin: number): boolean {
  const [heightA, heightB] = [(a.rows - 1) * a.latitudeStep, (b.rows - 1) * b.latitudeStep];
  const [widthA, widthB] = [(a.columns - 1) * a.longitudeStep, (b.columns - 1) * b.longitudeStep];
  return (
    Math.abs(a.north - heightA / 2 - (b.north - heightB / 2)) <= (heightA + heightB) / 2 + margin &&
    Math.abs(wrapLongitude(a.west + widthA / 2 - (b.west + widthB / 2))) <= (widthA + widthB) / 2 + margin
  );
}
