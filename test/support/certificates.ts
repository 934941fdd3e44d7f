import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, tempFolder } from './folders.js';
import { requireProgram } from './requirements.js';

/** The arguments of each command of docs/deployment.md that starts with these words. */
export function deploymentCommands(start: string): string[][] {
  const page = readFileSync(join(checkout, 'docs/deployment.md'), 'utf8').replace(/\\\r?\n/g, '');
  const lines = page.split(/\r?\n/).filter((line) => line.startsWith(start));
  return lines.map((line) => [...line.matchAll(/"([^"]*)"|\S+/g)].map((word) => word[1] ?? word[0]).slice(1));
}

/** A new authority, `ca.pem`, and `NAME.pem` and `NAME.key` for each name and IP address, made as the manual says. */
export function makeCertificates(context, machines: Record<string, string>, cwd = tempFolder()) {
  const openssl = requireProgram(context, 'openssl');
  const [authority, certificate] = deploymentCommands('openssl req');
  execFileSync(openssl, authority!, { cwd, stdio: 'pipe' });
  for (const [name, address] of Object.entries(machines)) {
    const args = certificate!.map((word) => word.replace('sim1', name).replace('10.0.0.1', address));
    execFileSync(openssl, args, { cwd, stdio: 'pipe' });
  }
  const ca = join(cwd, 'ca.pem');
  return { ca, of: (name: string) => ({ cert: join(cwd, `${name}.pem`), key: join(cwd, `${name}.key`), ca }) };
}
