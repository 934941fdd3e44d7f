export type { PackageClass, PackageComponent } from './package-contents.js';
export { PackageLoader, type LoadedPackage } from './package-loader.js';
