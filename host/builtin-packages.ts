import type { Exports } from './packages/code-loader.js';

/** A package that `imports` finds if no folder has its name. Its code is imported only when a configuration asks for it. */
export interface BuiltinPackage {
  /** What a package's src/index.ts would export. */
  readonly code: () => Promise<Exports>;
  /** The folder of `code` under components/, by which editors find its types. */
  readonly folder: string;
  /** The generated files of its STL, and of what that imports. */
  readonly types: () => Promise<Exports>[];
}

const fomSubset = (): Promise<Exports>[] => [
  import('../gen/hla.js'),
  import('../gen/rpr.js'),
  import('../gen/netn.js'),
];

/** The built-in packages, by name. */
export const BUILTIN_PACKAGES: ReadonlyMap<string, BuiltinPackage> = new Map(
  Object.entries<BuiltinPackage>({
    actuators: {
      code: () => import('../components/actuators/index.js'),
      folder: 'actuators',
      types: () => [import('../gen/actuators.js')],
    },
    terrain_server: {
      code: () => import('../components/terrain/index.js'),
      folder: 'terrain',
      types: () => [import('../gen/terrain_server.js'), ...fomSubset()],
    },
    weather_server: {
      code: () => import('../components/weather/index.js'),
      folder: 'weather',
      types: () => [import('../gen/weather_server.js'), ...fomSubset()],
    },
  }),
);
