export { PatrollerImpl } from './patroller.js';
export { TowerImpl } from './tower.js';
