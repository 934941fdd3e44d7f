import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { printable } from '../../../../runtime/types/printable.js';
import type { LoggedEvent } from '../model/event-log.js';
import type { Explorer } from '../model/explorer.js';
import { clockText, countText, searchFor } from '../model/format.js';
import { Button, Empty } from './parts.js';
import { VirtualList, type RowProps } from './virtual-list.js';

/** The latest events of all objects, the newest first. */
export function Events({ explorer }: { explorer: Explorer }): JSX.Element {
  const log = explorer.events;
  const [filter, setFilter] = useState('');
  const [paused, setPaused] = useState<readonly LoggedEvent[]>();
  const [active, setActive] = useState(-1);
  const all = paused ?? log.events;
  const events = useMemo(() => {
    const matches = searchFor(filter);
    return matches ? all.filter(({ bus, name, event, args }) => matches(`${bus}.${name}.${event} ${args}`)) : all;
  }, [all, filter]);

  const row = (index: number, props: RowProps): JSX.Element => {
    const logged = events[index] as LoggedEvent;
    return (
      <div {...props} key={logged.serial} class="row event" role="row" onClick={() => explorer.inspect(logged)}>
        <span role="gridcell" class="detail">
          {clockText(logged.time)}
        </span>
        <span role="gridcell" title={printable(logged.bus)}>
          {printable(logged.name)}
        </span>
        <strong role="gridcell">{logged.event}</strong>
        <span role="gridcell" title={logged.args}>
          {logged.args}
        </span>
      </div>
    );
  };
  const onKey = (key: string): boolean => {
    if (key === 'Enter' && events[active]) explorer.inspect(events[active]);
    return key === 'Enter';
  };
  const clear = (): void => {
    log.clear();
    setPaused(undefined);
  };
  return (
    <>
      <div class="toolbar">
        <input
          type="search"
          aria-label="Filter events"
          placeholder="Filter by object, event or argument"
          value={filter}
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
        <span class="detail">
          {countText(events.length, 'event')}
          {log.skipped > 0 && `, and ${countText(log.skipped)} too many to keep`}
        </span>
        <Button
          icon={paused ? 'play' : 'pause'}
          label={paused ? 'Resume the log' : 'Pause the log'}
          onClick={() => setPaused(paused ? undefined : log.events)}
        />
        <Button icon="close" label="Clear the log" onClick={clear} />
      </div>
      {events.length === 0 ? (
        <Empty title={all.length > 0 ? 'Nothing matches' : 'No events yet'} />
      ) : (
        <VirtualList
          role="grid"
          label="Event log"
          count={events.length}
          active={active}
          onActive={setActive}
          onKey={onKey}
          row={row}
        />
      )}
    </>
  );
}
