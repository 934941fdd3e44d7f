import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadConfig } from '../../host/config/load-config.js';
import { tempFolder } from '../support/folders.js';

test.each([
  { kernel: {}, kind: 'fault', writes: true },
  { kernel: {}, kind: 'crashedThread', writes: true },
  { kernel: {}, kind: 'failedStart', writes: false },
  { kernel: { crashReportDisabled: true }, kind: 'fault', writes: false },
])('with $kernel, a $kind goes to the temporary folder: $writes', async ({ kernel, kind, writes }) => {
  const folder = tempFolder();
  const { plan } = await loadConfig({ kernel });
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const path = plan.crashReporter({ kind, text: 'it broke' }, { components: [], links: new Map() });
  expect(readdirSync(folder)).toEqual(writes ? [basename(path)] : []);
});
