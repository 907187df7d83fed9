/** A button that acts once, on what was on screen when it was pressed, and shows what came of it. */
import type { VNode } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../domain/common/errors.js';
import { Session } from './parts.js';

/** Resolves with what to tell the operator. Once its order is safely given, it may `tell` how that is going. */
export type Run = (tell: (text: string, isBad?: boolean) => void) => Promise<string>;

interface ActionProps {
  label: string;
  /** Asked before it is done. */
  confirm?: string;
  danger?: boolean;
  disabled?: boolean;
  run: Run;
}

export function Action({ label, confirm, danger, disabled, run }: ActionProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const latest = useRef<{ isSending: boolean }>();
  const [asked, ask] = useState<{ question: string; run: Run }>();
  const [said, say] = useState({ text: '', isBad: false });
  const isViewer = useContext(Session).role !== 'operator';
  useLayoutEffect(() => (asked ? dialog.current?.showModal() : dialog.current?.close()), [asked]);

  const act = (work: Run): void => {
    ask(undefined);
    // A Stow that hangs must never keep the next one from being sent.
    if (latest.current?.isSending && !danger) return;
    const own = { isSending: true };
    latest.current = own;
    const tell = (text: string, isBad = false): void => {
      own.isSending = false;
      if (latest.current === own) say({ text: isBad ? `✕ ${text}` : text, isBad });
    };
    say({ text: 'Sending…', isBad: false });
    work(tell).then(tell, (error: unknown) => tell(messageOf(error), true));
  };
  const once = (work: () => void) => (click: MouseEvent) => click.detail > 1 || work();

  return (
    <span class="action">
      <button
        type="button"
        class={danger ? 'danger' : ''}
        disabled={isViewer || disabled}
        title={isViewer ? "This needs an operator's token" : undefined}
        onClick={once(() => (confirm ? ask({ question: confirm, run }) : act(run)))}
      >
        {label}
      </button>
      <output class={said.isBad ? 'bad' : ''}>{said.text}</output>
      {confirm && (
        <dialog ref={dialog} aria-label={label} onCancel={() => ask(undefined)}>
          <p>{asked?.question}</p>
          <button type="button" autofocus onClick={() => ask(undefined)}>
            Go back
          </button>{' '}
          <button type="button" class="danger" onClick={once(() => asked && act(asked.run))}>
            Confirm
          </button>
        </dialog>
      )}
    </span>
  );
}
