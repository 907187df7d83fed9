/**
 * A stored table, version 1: `DFTB`, a version byte, a flags byte (1 absolute, 2 any wrap), two zero
 * bytes, then time, azimuth and elevation for each point as little-endian doubles.
 */
import { createHash } from 'node:crypto';
import type { Table } from '../domain/track/course.js';

const MARK = 'DFTB\x01';
const HEADER_BYTES = 8;
const FLAGS = { absolute: 1, anyWrap: 2 };

export const idOf = (bytes: Uint8Array): string =>
  `sha256:${createHash('sha256').update(bytes).digest('hex')}`;

export function encode({ points, timeBase, anyWrap }: Table): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES + points.byteLength);
  bytes.write(MARK, 'latin1');
  bytes[MARK.length] =
    (timeBase === 'absolute' ? FLAGS.absolute : 0) | (anyWrap ? FLAGS.anyWrap : 0);
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES);
  points.forEach((value, index) => view.setFloat64(8 * index, value, true));
  return bytes;
}

/** Undefined for another format, or a later version. */
export function decode(bytes: Uint8Array): Table | undefined {
  if (String.fromCharCode(...bytes.subarray(0, MARK.length)) !== MARK) return undefined;
  const flags = bytes[MARK.length] ?? 0;
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES);
  const points = new Float64Array((bytes.length - HEADER_BYTES) / 8).map((_zero, index) =>
    view.getFloat64(8 * index, true),
  );
  return {
    points,
    timeBase: flags & FLAGS.absolute ? 'absolute' : 'relative',
    anyWrap: Boolean(flags & FLAGS.anyWrap),
  };
}
