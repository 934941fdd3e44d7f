import { expect, test } from 'vitest';
import { Timeline } from '../../../components/recorder/timeline.js';

const MS = 1_000_000n;

function place(timeline: Timeline, now: number, ...arrivals: [publisher: string, ms?: number][]): string[] {
  const commits = arrivals.map(([publisher, ms]) => ({
    publisher,
    commitTime: ms === undefined ? ms : BigInt(ms) * MS,
  }));
  return timeline.place(commits, BigInt(now) * MS).map(([{ publisher }, time]) => `${publisher} ${time / MS}`);
}

test('a commit keeps its time unless a later one is written already', () => {
  const timeline = new Timeline(5000n * MS);
  expect(place(timeline, 5020, ['a', 5010], ['a', 5025], ['b', 4990])).toEqual(['b 4990', 'a 5010', 'a 5025']);
  expect(place(timeline, 5040, ['a', 5030], ['b', 5015])).toEqual(['b 5025', 'a 5030']);
});

test("a clock that is far off does not move the others' times, and no publisher's order changes", () => {
  const timeline = new Timeline(5000n * MS);
  expect(place(timeline, 5020, ['ahead', 9000], ['behind', 0], ['a', 5010])).toEqual([
    'ahead 5000',
    'behind 5000',
    'a 5010',
  ]);
  expect(place(timeline, 5040, ['lost', 5035], ['lost'], ['behind', 20])).toEqual([
    'behind 5020',
    'lost 5035',
    'lost 5035',
  ]);
});
