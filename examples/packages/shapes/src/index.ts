import type { Api } from 'sen-ts';
import { Shape, ShapeBase, WatcherBase, type Geometry } from '../gen/shapes.js';

export class ShapeImpl extends ShapeBase {
  override update({ deltaSeconds }: Api): void {
    this.setNextX(this.x + this.speed * deltaSeconds);
  }
}

export class WatcherImpl extends WatcherBase {
  override registered(api: Api): void {
    const shapes = api.select(Shape, this.shapesBus, this.condition);
    shapes.onAdded(({ name, geometry }) => api.log.info(`${this.name} sees ${name}, ${describe(geometry)}`));
    shapes.onRemoved(({ name }) => api.log.info(`${this.name} loses ${name}`));
  }
}

function describe({ type, value }: Geometry): string {
  switch (type) {
    case 'Circle':
      return `a circle of radius ${value.radius} m`;
    case 'Rectangle':
      return `a rectangle of ${value.width} by ${value.height} m`;
  }
}
