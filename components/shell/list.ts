import { SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { glanceAt, requireBus, shownBuses, whenServed, type ShownBus } from './bus-names.js';
import type { CommandContext } from './commands.js';
import { treeLines } from './tree.js';

const MOST_OBJECTS_ON_TERMINAL = 40;

/** The buses, once there are any or the shell's patience is over. */
export async function anyBuses({ inspector, patience }: CommandContext): Promise<ShownBus[]> {
  await whenServed(inspector, patience, () => inspector.buses()[0]);
  return shownBuses(inspector);
}

/** `ls`: all buses with the objects that are open, or all objects of one session or bus. */
export async function list(context: CommandContext, name: string): Promise<void> {
  const { inspector, sources, screen } = context;
  if (name !== '') {
    const glance = async (bus: ShownBus) => ({
      name: bus.shown,
      served: true,
      objects: await glanceAt(inspector, bus),
    });
    const buses = await Promise.all((await busesNamed(context, name)).map(glance));
    return screen.print(treeLines(buses, screen.style, Infinity));
  }
  const served = (await anyBuses(context)).map(({ shown }) => shown);
  const names = [...new Set([...served, ...sources.all.map(({ bus }) => bus.shown)])].sort();
  if (names.length === 0) return screen.remark('There are no buses. Is a kernel running, and does it load ether?');
  const buses = names.map((bus) => ({ name: bus, served: served.includes(bus), objects: sources.objectsOn(bus) }));
  screen.print(treeLines(buses, screen.style, screen.showLive ? MOST_OBJECTS_ON_TERMINAL : Infinity));
  const closed = buses.findLast(({ objects }) => !objects);
  if (closed && sources.all.length === 0) screen.remark(printable(`To see objects, open a bus: open ${closed.name}`));
}

async function busesNamed(context: CommandContext, name: string): Promise<ShownBus[]> {
  if (name.includes('.')) return [await requireBus(context.inspector, name, context.patience)];
  const all = await anyBuses(context);
  const buses = all.filter(({ shown, bus }) => shown.startsWith(`${name}.`) || bus.startsWith(`${name}.`));
  if (buses.length > 0) return buses;
  const sessions = all.map(({ shown }) => shown.split('.')[0] ?? '');
  throw new SenError('not-found', `there is no session ${name}.${didYouMean(name, sessions)}`);
}
