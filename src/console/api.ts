/** The console's side of the HTTP API. */
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../domain/common/errors.js';

export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const keepToken = (token: string): void => sessionStorage.setItem('token', token);
export const part = encodeURIComponent;

/** Where there are no tokens, the log has only the operator's word for who they are. */
export const statedName = (): string => localStorage.getItem('name') ?? '';
export const stateName = (name: string): void => localStorage.setItem('name', name.trim());

/** For `Idempotency-Key`. A page that is not served over TLS has no `randomUUID`. */
export const freshKey = (): string =>
  crypto.getRandomValues(new Uint32Array(1))[0]?.toString(16) ?? '';

async function request(path: string, init: RequestInit, key?: string): Promise<Response> {
  const token = sessionStorage.getItem('token');
  const headers = {
    'Dishflow-Via': 'console',
    'Dishflow-Caller': part(statedName()),
    ...(token && { Authorization: `Bearer ${token}` }),
    ...(key && { 'Idempotency-Key': key }),
  };
  const response = await fetch(path, { ...init, headers });
  if (response.ok) return response;
  const problem = (await response.json().catch(() => ({}))) as { detail?: string };
  throw new ApiError(response.status, problem.detail ?? response.statusText);
}

export async function call<Answer>(
  method: string,
  path: string,
  body?: string,
  key?: string,
): Promise<Answer> {
  const response = await request(path, { method, body, signal: AbortSignal.timeout(90_000) }, key);
  return (await response.json()) as Answer;
}

export interface Live<Data> {
  data?: Data;
  /** When it came, in milliseconds. */
  at: number;
  problem?: string;
}

const RETRY_MS = 2000;
export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Repeats `read`. A hidden tab must not hold one of the browser's few connections, but must still sound alarms. */
function useRepeated<Data>(
  path: string,
  read: (signal: AbortSignal, deliver: (data: Data) => void) => Promise<'ended' | undefined>,
  pauseMs = RETRY_MS,
  when: 'shown' | 'always' = 'shown',
): Live<Data> {
  const [live, setLive] = useState<Live<Data>>({ at: Date.now() });
  const [hidden, setHidden] = useState(document.hidden);
  useEffect(() => {
    const onChange = (): void => setHidden(document.hidden);
    document.addEventListener('visibilitychange', onChange);
    return () => document.removeEventListener('visibilitychange', onChange);
  }, []);
  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    const fail = (error: unknown): undefined =>
      void (signal.aborted || setLive((last) => ({ ...last, problem: messageOf(error) })));
    const repeat = async (): Promise<void> => {
      while (
        !signal.aborted &&
        (await read(signal, (data) => setLive({ data, at: Date.now() })).catch(fail)) !== 'ended'
      )
        await pause(pauseMs);
    };
    if (!hidden || when === 'always') void repeat();
    return () => stop.abort();
  }, [path, hidden]);
  return live;
}

export const usePolled = <Data>(path: string, everyMs?: number, when?: 'always'): Live<Data> =>
  useRepeated<Data>(
    path,
    async (signal, deliver) =>
      void deliver((await (await request(path, { signal })).json()) as Data),
    everyMs,
    when,
  );

/** EventSource cannot send a token, so the stream is read with fetch. */
export const useSnapshots = <Data extends object>(path: string): Live<Data> =>
  useRepeated<Data>(path, async (signal, deliver) => {
    const reader = (await request(path, { signal })).body
      ?.pipeThrough(new TextDecoderStream())
      .getReader();
    let unread = '';
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
      const events = (unread + chunk.value).split('\n\n');
      unread = events.pop() ?? '';
      const [, json] =
        events.findLast((event) => event.startsWith('event: snapshot'))?.split('\ndata: ') ?? [];
      const snapshot = json === undefined ? undefined : (JSON.parse(json) as Data);
      if (snapshot) deliver(snapshot);
      if (snapshot && 'endedAt' in snapshot) return 'ended';
    }
    return undefined;
  });

/** Re-renders each second, and gives the time. */
export function useNow(): number {
  const [now, setNow] = useState(Date.now());
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return now;
}
