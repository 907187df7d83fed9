/**
 * A YAML document's value. An alias shares what it stands for, and its size is counted without
 * expanding it, so that a small file cannot cost more than a large one.
 */
import { isAlias, isMap, isScalar, isSeq, type Node, type Pair } from 'yaml';

export type Complain = (reason: string, node?: Node) => never;

/** Names, ids and paths. `007` and `1.10` are text there, though YAML would make them numbers. */
const AS_TYPED =
  /^(name|scanId|target|table|file|catalogue|root|taskQueue|user|token|env|pki|\w+_(id|ref)|scan_sequence)$/;

interface Sized {
  value: unknown;
  /** About what it would take as JSON. */
  bytes: number;
}

export function valueOf(root: unknown, mostBytes: number, complain: Complain): unknown {
  /** Null while its own contents are being read. */
  const anchors = new Map<string, (Sized & { node: Node }) | null>();

  const within = (bytes: number, node: Node): number =>
    bytes <= mostBytes
      ? bytes
      : complain(
          `with its aliases written out, it would be over ${Math.round(mostBytes / 1e6)} MB; split it`,
          node,
        );

  function read(node: unknown, key = ''): Sized {
    if (isAlias(node)) {
      const found = anchors.get(node.source);
      if (found) return isScalar(found.node) ? contentsOf(found.node, key) : found;
      return complain(
        found === null
          ? `the alias *${node.source} is inside what it stands for`
          : `the alias *${node.source} has no anchor before it`,
        node,
      );
    }
    if (!isScalar(node) && !isSeq(node) && !isMap(node)) return { value: null, bytes: 4 };
    if (node.anchor) anchors.set(node.anchor, null);
    const sized = contentsOf(node, key);
    if (node.anchor) anchors.set(node.anchor, { ...sized, node });
    return sized;
  }

  function contentsOf(node: Node, key: string): Sized {
    if (isScalar(node)) {
      const isTyped = node.value !== null && typeof node.value !== 'string' && AS_TYPED.test(key);
      return { value: isTyped ? node.source : node.value, bytes: (node.source?.length ?? 0) + 1 };
    }
    if (isMap(node)) return mapOf(node, node.items);
    let bytes = 2;
    const value = (isSeq(node) ? node.items : []).map((item) => {
      const sized = read(item, key === 'scan_sequence' ? key : '');
      bytes = within(bytes + sized.bytes, node);
      return sized.value;
    });
    return { value, bytes };
  }

  function mapOf(node: Node, pairs: Pair[]): Sized {
    const [own, merged] = [new Map<string, unknown>(), [] as object[]];
    let bytes = 2;
    for (const pair of pairs) {
      const { value: key } = read(pair.key, 'name');
      if (typeof key !== 'string') return complain('a key is empty, or is not text', node);
      if (own.has(key)) complain(`the key "${key.slice(0, 64)}" is given twice`, pair.key as Node);
      const { value, bytes: size } = read(pair.value, key);
      bytes = within(bytes + key.length + size, node);
      if (key !== '<<') own.set(key, value);
      else
        for (const part of [value].flat()) {
          if (typeof part !== 'object' || part === null)
            return complain('only a map can be merged with <<', pair.key as Node);
          merged.unshift(part);
        }
    }
    return {
      value: Object.fromEntries([
        ...merged.flatMap((part) => Object.entries<unknown>(part as Record<string, unknown>)),
        ...own,
      ]),
      bytes,
    };
  }

  return read(root).value;
}
