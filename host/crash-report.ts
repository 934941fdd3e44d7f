import { mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parse } from 'yaml';
import { VERSION } from '../gen/build-info.js';
import type { KernelParams } from '../gen/sen.kernel.js';
import type { CrashReporter } from '../runtime/kernel/crash.js';
import type { ConfigNode } from './config/nodes.js';
import { HIDDEN, printConfig } from './config/print-config.js';
import { isSecretName, withoutUrlCredentials } from './config/secrets.js';

/** Writes each crash of a kernel with this configuration to a file of its own. */
export function crashReporter(params: KernelParams, config: ConfigNode): CrashReporter {
  const { appName, crashReportDir, crashReportDisabled } = params;
  const chosenFolder = crashReportDir && resolve(crashReportDir);
  let count = 0;
  return ({ kind, text }, { components, links }) => {
    // A failed start is mostly a mistake that its message explains, and not worth a file that nobody asked for.
    if (crashReportDisabled || (kind === 'failedStart' && !chosenFolder)) return undefined;
    const time = new Date().toISOString();
    const report = {
      kind,
      time,
      appName,
      process: { version: VERSION, node: process.version, platform: process.platform, pid: process.pid },
      stack: withoutSecrets(text, config).split(/\r?\n/),
      components,
      links: [...links.values()],
      config: parse(printConfig(config), { logLevel: 'error' }) as unknown,
    };
    const folder = chosenFolder || tmpdir();
    const app = appName.replace(/[^\w-]/g, '_').slice(0, 60);
    const path = join(folder, `sen-crash-${app}-${time.replace(/[-:.]/g, '')}-${process.pid}-${++count}.json`);
    const json = JSON.stringify(report, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value), 2);
    mkdirSync(folder, { recursive: true });
    writeFileSync(path, `${json}\n`, { flag: 'wx', mode: 0o600 }); // The temporary folder is everyone's.
    return path;
  };
}

// An error's message may quote a setting. The longest go first, as one secret may contain another.
function withoutSecrets(text: string, config: ConfigNode): string {
  const variables = Object.entries(process.env).flatMap(([name, value = '']) => (isSecretName(name) ? value : []));
  return [...secretsIn(config, false), ...variables]
    .filter((secret) => secret !== '')
    .sort((a, b) => b.length - a.length)
    .reduce(
      (rest, secret) => rest.replaceAll(secret, HIDDEN),
      withoutUrlCredentials(text, () => HIDDEN),
    );
}

function secretsIn(node: ConfigNode, isInSecret: boolean): string[] {
  const isSecret = isInSecret || node.secret === true;
  if (node.kind === 'scalar') return isSecret ? [node.text] : [];
  const children = node.kind === 'list' ? node.items : [...node.entries.values()].map((entry) => entry.node);
  return children.flatMap((child) => secretsIn(child, isSecret));
}
