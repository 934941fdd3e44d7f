import { startTestKernel } from 'sen-ts/testing';
import { onTestFinished } from 'vitest';
import { tempFolder, type Files } from './folders.js';

/** A kernel that the test steps, on a configuration beside these files. */
export async function steppedKernel(config: Record<string, unknown>, files: Files = {}, configDir = tempFolder(files)) {
  const kernel = await startTestKernel({ config, configDir });
  onTestFinished(async () => void (await kernel.stop()));
  return kernel;
}
