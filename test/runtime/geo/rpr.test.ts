import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder } from '../../support/folders.js';
import { requireShared } from '../../support/requirements.js';
import { Running, sen } from '../../support/sen.js';

test('Spatial has the shape that the compiler gives to the spatial of RPR', async (context) => {
  const rpr = requireShared(context, 'fom/sen-layout/rpr');
  const entry = (name: string) => [join(checkout, `dist/types/runtime/${name}.d.ts`)];
  const paths = { 'sen-ts': entry('index'), 'sen-ts/codegen1': entry('codegen1'), 'sen-ts/geo': entry('geo/index') };
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'preserve',
    target: 'es2023',
    paths,
  };
  const cwd = tempFolder({
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['both-ways.ts'] }),
    'both-ways.ts': `import type { Spatial } from 'sen-ts/geo';
      import type { SpatialVariantStruct } from './gen/rpr.js';
      export const read = (value: SpatialVariantStruct): Spatial => value;
      export const write = (value: Spatial): SpatialVariantStruct => value;`,
  });
  expect(await sen(['generate', 'ts', 'fom', '-d', rpr, '-o', 'gen'], { cwd })).toMatchObject({ code: 0 });
  const tsc = new Running(process.execPath, [join(checkout, 'node_modules/typescript/bin/tsc')], { cwd });
  expect(await tsc.exited).toMatchObject({ code: 0, stdout: '' });
});
