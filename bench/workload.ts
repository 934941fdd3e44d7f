/** A contender's main figure, or that and others by their units. */
export type Figures = number | { readonly main: number; readonly [unit: string]: number };

/** One way of doing a workload. It throws if a wrong value arrived. */
export type Contender = () => Promise<Figures>;

/** A contender's name, for its main figure, or that and the unit of another. */
export type FigureName = string | readonly [contender: string, unit: string];

/** A bound on a figure, or on its ratio to another of the same run. */
export interface Target {
  readonly figure: FigureName;
  readonly per?: FigureName;
  readonly atMost?: number;
  readonly atLeast?: number;
}

/** A job that sen-ts and its peers each do, and the unit of their main figures. */
export interface Workload {
  readonly name: string;
  readonly unit: string;
  /** What it needs and this machine lacks. It is then skipped. */
  readonly missing?: string;
  /** By name. The ratios that are printed are those of `sen-ts` to each of the others. */
  readonly contenders: Readonly<Record<string, Contender>>;
  readonly targets?: readonly Target[];
}
