import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { decodeText } from '../../../compiler/text/decode-text.js';
import { messageOf } from '../../../runtime/types/errors.js';

/** What a file says about the values of its first band. */
export interface Band {
  readonly noData?: number | undefined;
  readonly scale?: number | undefined;
  readonly offset?: number | undefined;
  readonly unit?: string | undefined;
}

function childrenOf(parent: XmlElement | null | undefined, name: string): XmlElement[] {
  return (parent?.children ?? []).filter((child) => child instanceof XmlElement).filter((child) => child.name === name);
}

function parseBand(xml: string): Band {
  const band = childrenOf(parseXml(xml.trim()).root, 'PAMRasterBand').find(({ attributes }) => attributes.band === '1');
  const text = (name: string) => childrenOf(band, name)[0]?.text.trim() || undefined;
  const finite = (name: string) => {
    const value = text(name);
    if (value === undefined) return undefined;
    if (!Number.isFinite(Number(value))) throw new Error(`expected a number as ${name}, got ${JSON.stringify(value)}`);
    return Number(value);
  };
  const noData = /^[+-]?(nan|inf)/i.test(text('NoDataValue') ?? '') ? NaN : finite('NoDataValue');
  return { noData, scale: finite('Scale'), offset: finite('Offset'), unit: text('UnitType') };
}

/** Reads the `.aux.xml` beside a TIFF, if it has one. GDAL keeps there what it may not write into the TIFF. */
export function readSidecar(tiffPath: string): Band {
  const path = `${tiffPath}.aux.xml`;
  try {
    return existsSync(path) ? parseBand(decodeText(readFileSync(path))) : {};
  } catch (error) {
    const [reason] = messageOf(error).split('\n');
    throw new Error(`cannot read ${basename(path)}: ${reason}. Mend or remove it`, { cause: error });
  }
}
