import { getDecoder, type GeoTIFFImage, type Pool } from 'geotiff';

type DecoderParameters = Parameters<typeof getDecoder>[1];

/** The TIFF code of the compression. */
export const LERC = 34887;
/** The TIFF codes of what may be wrapped around LERC, by their number in its parameters: nothing, Deflate or ZSTD. */
const WRAPPERS = [1, 8, 50000];
const END_OF_RUNS = -32768;

/** A bit for each pixel of a LERC 2 block, set if it has a value. Nothing if they all have one. */
function validBits(block: Buffer, pixels: number): Buffer | undefined {
  const version = block.readInt32LE(6);
  // Version 3 added a checksum to the header, and version 4 a number of bands.
  const shift = (version >= 3 ? 4 : 0) + (version >= 4 ? 4 : 0);
  const validPixels = block.readInt32LE(18 + shift);
  if (validPixels === pixels) return undefined;
  const bits = Buffer.alloc(Math.ceil(pixels / 8));
  if (validPixels === 0) return bits;
  // Each run is a count and so many bytes, or a negative count and one byte to repeat.
  for (let from = 62 + shift, to = 0; ;) {
    const count = block.readInt16LE(from);
    if (count === END_OF_RUNS) return bits;
    const bytes = block.subarray(from + 2, from + 2 + Math.max(count, 1));
    bits.fill(bytes, to, to + Math.abs(count));
    from += 2 + bytes.length;
    to += Math.abs(count);
  }
}

/** For an image of LERC floats, a decoder that keeps NaN. LERC stores it in a mask, which the library drops. */
export function lercDecoderFor(image: GeoTIFFImage): Pool | null {
  if (image.fileDirectory.getValue('Compression') !== LERC || image.getSampleFormat() !== 3) return null;
  const Floats = image.getBitsPerSample() === 64 ? Float64Array : Float32Array;
  const bindParameters = (_: number, parameters: DecoderParameters & { LercParameters?: ArrayLike<number> }) => ({
    async decode(wrapped: ArrayBufferLike) {
      const wrapper = WRAPPERS[parameters.LercParameters?.[1] ?? 0] ?? NaN;
      const block = await (await getDecoder(wrapper, parameters)).decode(wrapped);
      const unwrapped = { ...parameters, LercParameters: [4, 0] };
      const values = new Floats((await (await getDecoder(LERC, unwrapped)).decode(block)) as ArrayBuffer);
      const bits = validBits(Buffer.from(block), values.length);
      for (let index = 0; bits && index < values.length; index++) {
        if (((bits[index >> 3] as number) & (0x80 >> (index & 7))) === 0) values[index] = NaN;
      }
      return values.buffer;
    },
  });
  // A pool is the library's way to bring a decoder to one read, and it calls only this method.
  return { bindParameters } as Pick<Pool, 'bindParameters'> as Pool;
}
