import type { ClassType } from '../types/descriptors.js';
import { toSpecs } from '../types/to-specs.js';

const byText = new Map<string, WeakRef<ClassType>>();
const finalizer = new FinalizationRegistry<string>((text) => {
  if (!byText.get(text)?.deref()) byText.delete(text);
});

/**
 * The one descriptor of a class that several links have told of alike. Code is generated for each descriptor, so a
 * copy for each link would make readers of many publishers polymorphic, and leave V8 a little fuller after each link.
 */
export function sharedClass(type: ClassType): ClassType {
  const text = JSON.stringify(toSpecs([type]));
  const known = byText.get(text)?.deref();
  if (known) return known;
  byText.set(text, new WeakRef(type));
  finalizer.register(type, text);
  return type;
}
