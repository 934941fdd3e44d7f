import type { CurrentStruct, HazeStruct } from '../../gen/netn.js';
import type { Attribute, Attributes } from './attributes.js';
import { sumOfBearings } from './bearings.js';

/** Makes one value of those of overlapping conditions. There is at least one, and the last to be updated comes last. */
type Rule<T> = (values: readonly T[]) => T;

const average: Rule<number> = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function latest<T>(values: readonly T[]): T {
  return values.at(-1) as T;
}

function worstOf<const T>(...rising: T[]): Rule<T> {
  return (values) => rising.findLast((value) => values.includes(value)) ?? latest(values);
}

// NETN averages the speed and the direction each by itself, so opposite flows do not cancel.
const averageFlow: Rule<CurrentStruct> = (flows) => {
  const sum = sumOfBearings(flows.map(({ direction, speed }) => ({ direction, length: speed === 0 ? 0 : 1 })));
  return {
    direction: sum.length > 0 ? sum.direction : latest(flows).direction,
    speed: average(flows.map(({ speed }) => speed)),
  };
};

// NETN has no rule for hazes of different types.
const densestHaze: Rule<HazeStruct> = (hazes) =>
  [...new Set(hazes.map(({ type }) => type))]
    .map((type) => ({
      type,
      density: average(hazes.filter((haze) => haze.type === type).map(({ density }) => density)),
    }))
    .reduce((densest, haze) => (haze.density >= densest.density ? haze : densest));

const worstPrecipitation = worstOf('noPrecipitation', 'rain', 'freezingRain', 'hail', 'snow');

/** How NETN combines each attribute where conditions overlap. */
export const OVERLAP_RULES: { readonly [Name in Attribute]: Rule<NonNullable<Attributes[Name]>> } = {
  temperature: average,
  humidity: average,
  barometricPressure: average,
  salinity: average,
  tide: average,
  visibilityRange: (ranges) => ranges.reduce((least, range) => Math.min(least, range)),
  wind: (winds) => {
    const flow = averageFlow(winds.map(({ direction, horizontalSpeed }) => ({ direction, speed: horizontalSpeed })));
    return {
      direction: flow.direction,
      horizontalSpeed: flow.speed,
      verticalSpeed: average(winds.map((wind) => wind.verticalSpeed)),
    };
  },
  current: averageFlow,
  precipitation: (values) => ({
    type: worstPrecipitation(values.map(({ type }) => type)),
    intensity: average(values.map(({ intensity }) => intensity)),
  }),
  haze: densestHaze,
  snow: (values) => ({
    depth: average(values.map(({ depth }) => depth)),
    density: average(values.map(({ density }) => density)),
  }),
  moisture: worstOf('dry', 'wet', 'flooded', 'heavilyFlooded'),
  iceCondition: worstOf('none', 'patches', 'blackIce', 'slush', 'sheetIce', 'extremeSheetIce'),
  cloud: latest,
  seaState: latest,
  ice: latest,
  wave: latest,
  swell: latest,
  bottomType: latest,
};
