/** Resolves at the first SIGINT or SIGTERM. A second one ends the process at once. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    let asked = false;
    for (const signal of ['SIGINT', 'SIGTERM'] as const) {
      process.on(signal, () => {
        if (asked) process.exit(1);
        // npm passes a terminal's Ctrl-C on, so one key press can arrive twice.
        setTimeout(() => (asked = true), 500).unref();
        resolve();
      });
    }
  });
}
