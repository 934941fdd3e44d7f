export { TerrainClientImpl } from './client.js';
export { TerrainServerImpl } from './server.js';
