import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Summary } from '../../../../gen/sen.db.js';
import { printable } from '../../../../runtime/types/printable.js';
import { parseDuration } from '../../../../runtime/types/time-text.js';
import type { Item } from '../model/catalog.js';
import { TimeClass } from '../model/clocks.js';
import type { Explorer } from '../model/explorer.js';
import { clockText } from '../model/format.js';
import { read, secondsOf } from '../model/paths.js';
import { useAttempt } from './hooks.js';
import { Button, Problem } from './parts.js';

const RUN_SLICE_MS = 50;
const SEEK_STEPS = 1000;
const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 100];

interface Of {
  readonly explorer: Explorer;
  readonly item: Item;
}

/** The controls of each master clock and each replay. A clock with no master only shows its time. */
export function TimeControls({ explorer }: { explorer: Explorer }): JSX.Element {
  const { catalog } = explorer;
  const masters = catalog.ofClass(TimeClass.master);
  const [clock] = masters.length === 0 ? catalog.ofClass(TimeClass.clock) : [];
  return (
    <div class="time-controls">
      {clock && (
        <div role="group" aria-label="Virtual clock">
          <Time label="Virtual time" nanoseconds={read(clock, 'time')} />
        </div>
      )}
      {masters.map((item) => (
        <Master key={item.object} explorer={explorer} item={item} />
      ))}
      {catalog.ofClass(TimeClass.replay).map((item) => (
        <Replay key={item.object} explorer={explorer} item={item} />
      ))}
    </div>
  );
}

function Time({ label, nanoseconds }: { label: string; nanoseconds: bigint }): JSX.Element {
  const date = new Date(Number(nanoseconds / 1_000_000n));
  return (
    <>
      <span class="detail">{label}</span>
      <time title={date.toISOString()}>{clockText(secondsOf(nanoseconds))}</time>
    </>
  );
}

function Speed({ speed, onChange }: { speed: number; onChange: (speed: number) => void }): JSX.Element {
  return (
    <select aria-label="Speed" value={speed} onChange={({ currentTarget }) => onChange(Number(currentTarget.value))}>
      {[...new Set([...SPEEDS, speed])].map((factor) => (
        <option value={factor}>{factor}×</option>
      ))}
    </select>
  );
}

function Master({ explorer, item }: Of): JSX.Element {
  const [isRunning, setRunning] = useState(false);
  const [speed, setSpeed] = useState(1);
  const [amount, setAmount] = useState('1 s');
  const { error, run } = useAttempt();
  const call = (method: string, ...args: unknown[]): Promise<unknown> =>
    explorer.catalog.reflect(item).call(method, args);

  // The page drives the clock a slice at a time, so that it stands when the page has gone.
  useEffect(() => {
    let goesOn = isRunning;
    const drive = async (): Promise<void> => {
      for (let due = performance.now(); goesOn; due = Math.max(due + RUN_SLICE_MS, performance.now() - RUN_SLICE_MS)) {
        await new Promise((resolve) => setTimeout(resolve, due - performance.now()));
        if (goesOn) await call('advanceTime', BigInt(Math.round(RUN_SLICE_MS * 1e6 * speed)));
      }
    };
    if (isRunning) run(() => drive().finally(() => goesOn && setRunning(false)));
    return () => void (goesOn = false);
  }, [isRunning, speed]);

  const advance = (event: Event): void => {
    event.preventDefault();
    run(() => call('advanceTime', parseDuration(/^[\d.\s]+$/.test(amount) ? `${amount.trim()} s` : amount)));
  };
  return (
    <form aria-label="Virtual clock" onSubmit={advance}>
      <Time label="Virtual time" nanoseconds={read(item, 'time')} />
      <Button
        icon={isRunning ? 'pause' : 'play'}
        label={isRunning ? 'Pause' : 'Run'}
        onClick={() => setRunning(!isRunning)}
      />
      <Button icon="step" label="Step" disabled={isRunning} onClick={() => run(() => call('step'))} />
      <Speed speed={speed} onChange={setSpeed} />
      <input
        aria-label="Advance by"
        size={5}
        value={amount}
        onInput={({ currentTarget }) => setAmount(currentTarget.value)}
      />
      <button>Advance</button>
      <Problem text={error} />
    </form>
  );
}

function Replay({ explorer, item }: Of): JSX.Element {
  const { error, run } = useAttempt();
  /** Where the user has dragged the bar, until the replay is there. One seek is under way at a time. */
  const wanted = useRef<number>(undefined);
  const replay = explorer.catalog.reflect(item);
  const { firstTime, lastTime } = read<Summary>(item, 'archiveInfo');
  const time = read<bigint>(item, 'playbackTime');
  const isPlaying = read(item, 'status') === 'playing';
  const loops = read<boolean>(item, 'loop');
  const reached = Math.round((SEEK_STEPS * Number(time - firstTime)) / Math.max(1, Number(lastTime - firstTime)));

  const seek = (position: number): void => {
    const isUnderWay = wanted.current !== undefined;
    wanted.current = position;
    const follow = async (): Promise<void> => {
      for (let asked; asked !== wanted.current;) {
        asked = wanted.current as number;
        await replay.call('seek', [firstTime + ((lastTime - firstTime) * BigInt(asked)) / BigInt(SEEK_STEPS)]);
      }
    };
    if (!isUnderWay) run(() => follow().finally(() => (wanted.current = undefined)));
  };
  return (
    <div role="group" aria-label={`Replay ${printable(item.name)}`}>
      <Time label={printable(item.name)} nanoseconds={time} />
      <Button
        icon={isPlaying ? 'pause' : 'play'}
        label={isPlaying ? 'Pause' : 'Play'}
        onClick={() => run(() => replay.call(isPlaying ? 'pause' : 'play', []))}
      />
      <Button icon="stop" label="Stop" onClick={() => run(() => replay.call('stop', []))} />
      <input
        type="range"
        aria-label="Seek"
        max={SEEK_STEPS}
        value={wanted.current ?? reached}
        onInput={({ currentTarget }) => seek(Number(currentTarget.value))}
      />
      <Speed speed={read(item, 'speed')} onChange={(speed) => run(() => replay.set('speed', speed))} />
      <button aria-pressed={loops} onClick={() => run(() => replay.set('loop', !loops))}>
        Loop
      </button>
      <Problem text={error} />
    </div>
  );
}
