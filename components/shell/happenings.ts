import type { InspectedList, Inspector, Reflection } from '../../runtime/bus/inspection.js';
import type { Cancel } from '../../runtime/object/api.js';
import type { ClassEvent, Property } from '../../runtime/types/descriptors.js';

/** One thing that happened to an object of a list. */
export type Happening = { readonly object: Reflection; readonly time: bigint } & (
  | { readonly kind: 'added' | 'changed' | 'removed'; readonly properties: readonly Property[] }
  | { readonly kind: 'event'; readonly event: ClassEvent; readonly args: readonly unknown[] }
);

/** Tells all that happens in a list from now on. The objects that are there already are not told. */
export function follow(inspector: Inspector, list: InspectedList, tell: (happening: Happening) => void): Cancel {
  const present = new Set(list);
  const cancels = [
    list.onAdded((added) => {
      if (present.delete(added)) return;
      const object = inspector.reflect(added);
      tell({ kind: 'added', object, time: added.lastCommitTime, properties: object.type.properties });
    }),
    list.onRemoved((removed) =>
      tell({ kind: 'removed', object: inspector.reflect(removed), time: removed.lastCommitTime, properties: [] }),
    ),
    list.observe({
      changed: (object, properties, time) =>
        tell({ kind: 'changed', object: inspector.reflect(object), time, properties }),
      event: (object, event, args, time) =>
        tell({ kind: 'event', object: inspector.reflect(object), time, event, args }),
    }),
  ];
  return () => cancels.forEach((cancel) => cancel());
}

/** How `sen query` writes its result and what happens afterwards. `bus` is the name that is shown. */
export interface Report {
  objects(objects: readonly Reflection[], bus: string): string[];
  happening(happening: Happening, bus: string): string;
}
