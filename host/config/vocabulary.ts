import type { Vocabulary } from '../../compiler/schema/emit-schemas.js';
import { $types as kernelTypes } from '../../gen/sen.kernel.js';
import type { StructType } from '../../runtime/types/descriptors.js';
import { BUILTIN_COMPONENTS, settingsOf } from '../builtin-components.js';
import { BUILTIN_PACKAGES } from '../builtin-packages.js';
import { typesOf } from '../packages/package-contents.js';
import { COMMON_SETTINGS } from './common-settings.js';

/** All that a configuration can hold without any package of the user's. */
export async function loadVocabulary(): Promise<Vocabulary> {
  const components = [...BUILTIN_COMPONENTS].map(
    async ([name, { types }]) => [name, settingsOf((await types()).$types)] as const,
  );
  const packages = [...BUILTIN_PACKAGES.values()].flatMap(({ types }) => types());
  return {
    kernel: kernelTypes.get('sen.kernel.KernelParams') as StructType,
    common: COMMON_SETTINGS,
    components: new Map(await Promise.all(components)),
    types: typesOf(await Promise.all(packages)),
  };
}
