import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readMetar } from '../../../components/weather/metar.js';
import { SenError } from '../../../runtime/index.js';

const MUNICH = 'EDDM 211250Z 27012G25KT 240V300 4000 -RA BR SCT008 BKN030CB 08/03 Q1021';
const read = (text: string) => readMetar(text, 'metar');
const near = (value: number, digits = 2) => expect.closeTo(value, digits);

test("a report is read in NETN's units", () => {
  expect(read(MUNICH)).toMatchObject({
    code: 'EDDM',
    temperature: 8,
    humidity: near(70.7, 1),
    qnh: 1021,
    wind: { direction: 270, length: near(6.173) },
    visibility: 4000,
    precipitation: { type: 'rain', intensity: 1 },
    haze: { type: 'mist', density: near(6.52e-6, 8) },
    sky: {
      decks: [
        { base: near(243.84), cloud: { type: 'unknown', coverage: 43.75 } },
        { base: near(914.4), cloud: { type: 'cumulonimbus', coverage: 75 } },
      ],
    },
  });
});

test.each([
  MUNICH.toLowerCase(),
  `\ufeff${MUNICH.replace(' SCT', '\r\nSCT')}\r\n`,
  `${MUNICH}\0\0`,
  `\uFEFFMETAR COR ${MUNICH}=\r\n`,
  `2026/12/21 12:50\n${MUNICH}\n`,
  MUNICH.replaceAll(' ', '\u00a0\t'),
  MUNICH.replace(' SCT', '\r\n      SCT'),
  MUNICH.replace('211250Z ', ''),
  MUNICH.replace('Z ', 'Z AUTO '),
  `${MUNICH} RESN R26/290095 BLU TEMPO 09040KT 0200 +SN OVC001 RMK A2900 M10/M12`,
])('%j reads like the clean report', (text) => {
  expect(read(text)).toEqual(read(MUNICH));
});

test.each<[string, object]>([
  ['270105G130KT', { wind: { direction: 270, length: near(54.02) } }],
  ['09036KMH', { wind: { direction: 90, length: near(10) } }],
  ['18007MPS', { wind: { length: 7 } }],
  ['VRB03KT', { wind: { length: 0 } }],
  ['/////KT 350V010 9999', { wind: undefined, visibility: 10_000, sky: undefined }],
  ['1 1/2SM A2992', { visibility: near(2414.02), qnh: near(1013.21) }],
  ['1/16SM FZFG VV001', { visibility: 100, haze: { type: 'fog' }, sky: { seenUpTo: near(30.48) } }],
  ['M05/M05', { temperature: -5, humidity: 100, precipitation: undefined }],
  ['M00/', { temperature: 0 }],
  ['12///', { temperature: 12 }],
  ['CAVOK', { precipitation: { type: 'noPrecipitation' }, haze: { type: 'none' }, sky: { decks: [], seenUpTo: 1524 } }],
  ['0100 OVC000 BKN///', { sky: { decks: [{ base: 0 }] } }],
  ['2000 +TSRAGR', { precipitation: { type: 'hail', intensity: 15 } }],
  ['2000 FZDZ', { precipitation: { type: 'freezingRain', intensity: 0.5 } }],
  ['2000 BLSN VCSH', { precipitation: { type: 'noPrecipitation' }, haze: { type: 'snow' } }],
  ['2000 UP', { precipitation: undefined }],
])('the groups %s', (groups, expected) => {
  expect({ precipitation: undefined, ...read(`KJFK 211251Z ${groups}`) }).toMatchObject(expected);
});

test.each([
  ['', 'expected a METAR that begins like "EDDM 211250Z", got ""'],
  ['27012KT 9999 08/03', 'expected a METAR'],
  ['nice and sunny', 'there is no observation in "nice and sunny"'],
  ['EDDM 211250Z NIL=', 'there is no observation'],
  [`${MUNICH} NOSIG=\n${MUNICH}`, 'expected one report, got several'],
  ['EDDM 211100Z 2112/2218 27012KT', 'expected a METAR, got a forecast'],
  ['EDDM 211250Z Q2992', 'expected a pressure of 850 to 1100 hPa, got 2992'],
  ['EDDM 211250Z 72012KT', 'expected a wind from 0 to 360 degrees, got 720'],
  [MUNICH.repeat(30), 'a report has at most 2000 characters'],
])('%#: a bad report is refused', (text, message) => {
  expect(() => read(text)).toThrow(`metar: ${message}`);
});

test('any mixture of groups is refused, or read into finite numbers', () => {
  const group = fc.oneof(
    fc.constantFrom(...MUNICH.split(' ').slice(2), 'FG', '0000', 'SM', '1/0SM'),
    fc.stringMatching(/^[0-9MQVSKT/]{1,7}$/),
  );
  const property = fc.property(fc.array(group), (groups) => {
    try {
      return !JSON.stringify(read(`EDDM 211250Z ${groups.join(' ')}`)).includes('null');
    } catch (error) {
      return error instanceof SenError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
