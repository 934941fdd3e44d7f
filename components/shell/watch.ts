import type { Inspector } from '../../runtime/bus/inspection.js';
import { printable } from '../../runtime/types/printable.js';
import { counted } from './columns.js';
import { follow, type Happening } from './happenings.js';
import type { Target } from './object-path.js';
import { objectLines } from './object-text.js';
import type { Screen } from './screen.js';
import { clockText, fieldsText, type Look } from './value-text.js';

const EVENTS_SHOWN = 6;
const FRAME_MS = 66;

/** One line of a log of changes and events. */
export function happeningLine(happening: Happening, look: Look): string {
  const { object, kind, time } = happening;
  const { style } = look;
  const what =
    kind === 'event'
      ? eventText(happening, look)
      : fieldsText(happening.properties, ({ name }) => object.get(name), look);
  const name = style.name(printable(object.object.name));
  return `${style.faint(clockText(time, look))}  ${name}  ${style.faint(kind.padEnd(7))}  ${what}`.trimEnd();
}

/** Shows an object live, until the user goes on or the object is removed. */
export async function watchObject(inspector: Inspector, target: Target, screen: Screen, look: Look): Promise<void> {
  const view = screen.showLive ? panel(target, screen, look) : log(target, screen, look);
  const over = new AbortController();
  const cancel = follow(inspector, target.list, (happening) => {
    if (happening.object.object !== target.object.object) return;
    view.tell(happening);
    if (happening.kind === 'removed') over.abort();
  });
  await screen.untilInput(over.signal);
  cancel();
  view.end(over.signal.aborted);
}

interface View {
  tell(happening: Happening): void;
  end(removed: boolean): void;
}

function log({ path, object }: Target, screen: Screen, look: Look): View {
  screen.print(objectLines(path, object, look));
  return { tell: (happening) => screen.print([happeningLine(happening, look)]), end: () => undefined };
}

function panel({ path, object }: Target, screen: Screen, exact: Look): View {
  const look = { ...exact, rounded: true };
  const { style } = look;
  const events: (Happening & { kind: 'event' })[] = [];
  let eventCount = 0;
  let timer: NodeJS.Timeout | undefined;
  const lines = (): string[] => {
    const recent = events.map((event) => `  ${style.faint(clockText(event.time, look))}  ${eventText(event, look)}`);
    const eventLines = object.type.events.length > 0 ? [style.faint(counted(eventCount, 'event')), ...recent] : [];
    const values = objectLines(path, object, look);
    const room = Math.max(2, screen.rows - eventLines.length - 2);
    if (values.length > room)
      values.splice(room - 1, Infinity, style.faint(`  … and ${values.length - room + 1} more`));
    return [...values, ...eventLines];
  };
  const draw = (): void => {
    timer = undefined;
    screen.showLive?.([...lines(), style.faint('Press any key to stop.')]);
  };
  draw();
  return {
    tell(happening) {
      if (happening.kind === 'event') {
        eventCount++;
        if (events.push(happening) > EVENTS_SHOWN) events.shift();
      }
      timer ??= setTimeout(draw, FRAME_MS);
    },
    end(removed) {
      clearTimeout(timer);
      screen.showLive?.([]);
      screen.print(lines());
      if (removed) screen.remark(`${printable(path)} has been removed.`);
    },
  };
}

function eventText({ event, args }: Happening & { kind: 'event' }, look: Look): string {
  return `${look.style.choice(printable(event.name))}(${fieldsText(event.args, (_, index) => args[index], look)})`;
}
