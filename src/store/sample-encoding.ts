/**
 * A chunk of samples, version 1: `DFPT`, a version byte, three zero bytes, the length of a JSON header
 * as 32 bits, and the header. Then each dish's samples in the header's order: the time and the achieved
 * and desired azimuth and elevation as doubles, the two static offsets as floats, and one byte that is
 * 1 on source. All numbers are little-endian.
 */
import type { Sample, Window } from '../domain/pointing/record.js';
import type { Location } from '../domain/site.js';

export interface Chunk {
  /** The scans that it may reach into. */
  windows: Window[];
  dishes: { dish: string; location: Location; samples: Sample[] }[];
}

interface Header {
  windows: Window[];
  dishes: { dish: string; location: Location; count: number }[];
}

const MARK = 'DFPT\x01\0\0\0';
const HEADER_AT = MARK.length + 4;
const DOUBLES = ['tai', 'azimuth', 'elevation', 'desiredAzimuth', 'desiredElevation'] as const;
const AT = { crossElevation: 40, elevation: 44, onSource: 48 };
export const SAMPLE_BYTES = 49;

export function encodeChunk({ windows, dishes }: Chunk): Buffer {
  const counted = dishes.map(({ samples, ...dish }) => ({ ...dish, count: samples.length }));
  const header = Buffer.from(JSON.stringify({ windows, dishes: counted } satisfies Header));
  const samples = dishes.flatMap((dish) => dish.samples);
  const bytes = Buffer.alloc(HEADER_AT + header.length + SAMPLE_BYTES * samples.length);
  bytes.write(MARK, 'latin1');
  bytes.writeUInt32LE(header.length, MARK.length);
  header.copy(bytes, HEADER_AT);
  for (const [index, sample] of samples.entries()) {
    const at = HEADER_AT + header.length + SAMPLE_BYTES * index;
    DOUBLES.forEach((field, place) => bytes.writeDoubleLE(sample[field], at + 8 * place));
    bytes.writeFloatLE(sample.staticOffsets.crossElevation, at + AT.crossElevation);
    bytes.writeFloatLE(sample.staticOffsets.elevation, at + AT.elevation);
    bytes[at + AT.onSource] = Number(sample.onSource);
  }
  return bytes;
}

/** Of the dishes that are wanted. Throws for another format, a later version, or one that is cut short. */
export function decodeChunk(stored: Uint8Array, isWanted: (dish: string) => boolean): Chunk {
  const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  if (bytes.toString('latin1', 0, MARK.length) !== MARK) throw new RangeError('unknown format');
  let next = HEADER_AT + bytes.readUInt32LE(MARK.length);
  const { windows, dishes } = JSON.parse(bytes.toString('utf8', HEADER_AT, next)) as Header;
  const sampleAt = (at: number): Sample => ({
    tai: bytes.readDoubleLE(at),
    azimuth: bytes.readDoubleLE(at + 8),
    elevation: bytes.readDoubleLE(at + 16),
    desiredAzimuth: bytes.readDoubleLE(at + 24),
    desiredElevation: bytes.readDoubleLE(at + 32),
    onSource: bytes.readUInt8(at + AT.onSource) === 1,
    staticOffsets: {
      crossElevation: bytes.readFloatLE(at + AT.crossElevation),
      elevation: bytes.readFloatLE(at + AT.elevation),
    },
  });
  return {
    windows,
    dishes: dishes.flatMap(({ count, ...dish }) => {
      const first = next;
      next += SAMPLE_BYTES * count;
      if (!isWanted(dish.dish)) return [];
      const samples = Array.from({ length: count }, (_, n) => sampleAt(first + SAMPLE_BYTES * n));
      return { ...dish, samples };
    }),
  };
}
