/** One way of doing a workload. It gives its figure, and throws if a wrong value arrived. */
export type Contender = () => Promise<number>;

/** A job that sen-ts and its peers each do, and the unit of their figures. */
export interface Workload {
  readonly name: string;
  readonly unit: string;
  /** What it needs and this machine lacks. It is then skipped. */
  readonly missing?: string;
  /** By name. The ratios that are printed are those of `sen-ts` to each of the others. */
  readonly contenders: Readonly<Record<string, Contender>>;
}
