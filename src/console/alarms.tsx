/** The alarms of the whole array, which every page shows. One that nobody has acknowledged sounds. */
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Alarm } from '../domain/dish/alarms.js';
import { Action } from './action.js';
import { call, part, useNow, usePolled } from './api.js';
import { clock } from './parts.js';

const ALWAYS_SHOWN = 3;
const STALE_MS = 20_000;
const BEEP = { everyMs: 2000, seconds: 0.25, hertz: 880, volume: 0.15 };

let audio: AudioContext | undefined;
// A browser lets a page make a sound only after a click or a key.
for (const event of ['click', 'keydown'])
  addEventListener(event, () => void (audio ??= new AudioContext()).resume(), { capture: true });

function beep(): void {
  if (audio?.state !== 'running') return;
  const tone = new OscillatorNode(audio, { type: 'square', frequency: BEEP.hertz });
  tone.connect(new GainNode(audio, { gain: BEEP.volume })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + BEEP.seconds);
}

function useSound(isOn: boolean): void {
  useEffect(() => {
    if (!isOn) return undefined;
    beep();
    const timer = setInterval(beep, BEEP.everyMs);
    return () => clearInterval(timer);
  }, [isOn]);
}

const acknowledge = (alarms: Alarm[]) => async (): Promise<string> => {
  for (const { id } of alarms) await call('POST', `alarms/${part(id)}/acknowledge`);
  return 'Acknowledged';
};

function AlarmLine({ alarm }: { alarm: Alarm }): VNode {
  const { dish, kind, since, text, acknowledged } = alarm;
  return (
    <li role={acknowledged ? undefined : 'alert'} class={acknowledged ? 'seen' : ''}>
      <span>
        ⚠ {kind.toUpperCase()} ALARM on <a href={`#/dishes/${dish}`}>{dish}</a> since {clock(since)}
        : {text}
      </span>
      {acknowledged ? (
        <span>
          ✓ Acknowledged {acknowledged.who && `by ${acknowledged.who}`} at{' '}
          {clock(acknowledged.time)}
        </span>
      ) : (
        <Action label="Acknowledge" run={acknowledge([alarm])} />
      )}
    </li>
  );
}

export function Alarms({ isMuted }: { isMuted: boolean }): VNode {
  const { data: alarms = [], at, problem } = usePolled<Alarm[]>('alarms', undefined, 'always');
  const [showsAll, showAll] = useState(false);
  const age = useNow() - at;
  const unseen = alarms.filter(({ acknowledged }) => !acknowledged);
  useSound(unseen.length > 0 && !isMuted);
  useEffect(() => {
    document.title = alarms.length > 0 ? `⚠ ${alarms.length} dishflow` : 'dishflow';
  }, [alarms.length]);
  return (
    <ul class="alarms" aria-label="Alarms">
      {(problem !== undefined || age > STALE_MS) && (
        <li role="alert" class="seen">
          ⚠ Alarms have not been read for {Math.max(0, Math.round(age / 1000))} s, so new ones are
          not shown. {problem}
        </li>
      )}
      {alarms.slice(0, showsAll ? undefined : ALWAYS_SHOWN).map((alarm) => (
        <AlarmLine key={alarm.id} alarm={alarm} />
      ))}
      {alarms.length > ALWAYS_SHOWN && (
        <li class={unseen.length > 0 ? '' : 'seen'}>
          <span>
            {alarms.length} alarms, of which {unseen.length} are not acknowledged
          </span>
          <button type="button" onClick={() => showAll(!showsAll)}>
            {showsAll ? 'Show the worst' : 'Show all'}
          </button>
          <Action
            label="Acknowledge all"
            confirm={`Acknowledge these ${unseen.length} alarms? That does not end them.`}
            disabled={unseen.length === 0}
            run={acknowledge(unseen)}
          />
        </li>
      )}
      {unseen.length > 0 && !isMuted && audio?.state !== 'running' && (
        <li class="seen">The browser will sound alarms once you have clicked on this page.</li>
      )}
    </ul>
  );
}
