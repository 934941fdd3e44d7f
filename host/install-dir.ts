export { installDir } from '../compiler/install-dir.js';
