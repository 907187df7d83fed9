/** Where the walkthrough's output goes. */
import type { Notebook } from '../demo/pointing-walkthrough.js';
import type { DishEvent } from '../monitor/index.js';
import { paint, print } from './output.js';
import { renderEvent } from './render.js';

export const JSON_NOTEBOOK: Notebook = {
  heading: (title) => print(JSON.stringify({ type: 'heading', title })),
  print: (message) => print(JSON.stringify({ type: 'note', message })),
  event: (event) => print(JSON.stringify(event)),
};

/** Events come from the dish and from Temporal. Held this long, they can be put in order. */
const HOLD_MS = 400;

/** Shows what the notebook subscribes to, with the pointing thinned to one line a second. */
export class TerminalNotebook implements Notebook {
  private held: DishEvent[] = [];
  private lastPointingSecond = -Infinity;

  heading(title: string): void {
    this.flush();
    print(`\n${paint('bold', title)}`);
  }

  print(line: string): void {
    print(`  ${line}`);
  }

  readonly event = (event: DishEvent): void => {
    if (!this.isWorthShowing(event)) return;
    this.held.push(event);
    setTimeout(() => this.flush(event.time), HOLD_MS).unref();
  };

  flush(upTo?: string): void {
    const due = this.held.filter(({ time }) => time <= (upTo ?? time));
    this.held = this.held.filter((event) => !due.includes(event));
    for (const event of due.sort((a, b) => a.time.localeCompare(b.time)))
      this.print(renderEvent(event));
  }

  private isWorthShowing(event: DishEvent): boolean {
    if (event.type === 'state')
      return ['dishMode', 'configuredBand', 'pointingState'].includes(event.attribute);
    if (event.type !== 'pointing') return event.type !== 'result';
    const second = Math.floor(event.achievedPointing[0]);
    if (second === this.lastPointingSecond) return false;
    this.lastPointingSecond = second;
    return true;
  }
}
