import { filled, notServed, whenServed } from '../../components/shell/bus-names.js';
import { alignRows } from '../../components/shell/columns.js';
import { jsonLine } from '../../components/shell/json-report.js';
import type { LinkStatus } from '../../gen/sen.kernel.js';
import type { Inspector, NodeInfo, Reflection } from '../../runtime/bus/inspection.js';
import { STATUS_BUS } from '../../runtime/kernel/status-objects.js';
import { printable } from '../../runtime/types/printable.js';
import { toJson } from '../../runtime/types/to-json.js';

/** A kernel and its `LinkStatus` objects. */
export interface KernelPeers {
  readonly kernel: NodeInfo;
  readonly links: readonly Reflection[];
}

const HEADINGS = ['kernel', 'peer', 'role', 'round trip', 'sent', 'received', 'backlog', 'drops'];
const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];

/** The kernels whose status is in sight, by name, with all their links but the one to this process. */
export async function findPeers(inspector: Inspector, milliseconds: number): Promise<KernelPeers[]> {
  const served = await whenServed(inspector, milliseconds, () => {
    const buses = inspector.buses().filter(({ name }) => name === STATUS_BUS);
    return buses.length > 0 ? buses : undefined;
  });
  if (!served) throw notServed(inspector, STATUS_BUS);
  const kernels = served.map(({ kernel }) => kernel).sort((a, b) => a.appName.localeCompare(b.appName));
  return Promise.all(kernels.map(async (kernel) => ({ kernel, links: await linksOf(inspector, kernel) })));
}

/** A kernel and its links as one line. */
export function peersJson({ kernel, links }: KernelPeers): string {
  const json = links.map((link) =>
    Object.fromEntries(link.type.properties.map(({ name, type }) => [name, toJson(type, link.get(name))])),
  );
  return jsonLine({ kernel: kernel.appName, kernelId: kernel.id, links: json });
}

/** A row for each link, and one for a kernel that has none. */
export function peersTable(kernels: readonly KernelPeers[]): string[] {
  const rows = kernels.flatMap(({ kernel, links }) => {
    const cells = links.length > 0 ? links.map(({ object }) => cellsOf(object as LinkStatus)) : [['(no links)']];
    return cells.map((row) => [kernel.appName, ...row].map((cell) => printable(cell)));
  });
  return alignRows([HEADINGS, ...rows]);
}

async function linksOf(inspector: Inspector, kernel: NodeInfo): Promise<Reflection[]> {
  const query = `SELECT sen.kernel.LinkStatus FROM ${STATUS_BUS}`;
  const list = await filled(inspector.open(query, { kernelId: kernel.id }));
  return ([...list] as LinkStatus[])
    .filter(({ peerId }) => peerId !== inspector.self.id)
    .sort((a, b) => a.peer.localeCompare(b.peer))
    .map((link) => inspector.reflect(link));
}

function cellsOf({ peer, role, roundTrip, bytesSent, bytesReceived, backlog, drops }: LinkStatus): string[] {
  const time = roundTrip === 0n ? '-' : `${(Number(roundTrip) / 1e6).toFixed(2)} ms`;
  return [peer, role, time, ...[bytesSent, bytesReceived, backlog].map(bytesText), String(drops)];
}

function bytesText(bytes: bigint): string {
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log2(Number(bytes) || 1) / 10));
  return `${(Number(bytes) / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${BYTE_UNITS[power]}`;
}
