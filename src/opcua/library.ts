/** node-opcua, with its warnings moved off standard output. `NODE_DEBUG=opcua` shows them. */
import { debuglog, format } from 'node:util';
import { setErrorLogger, setWarningLogger } from 'node-opcua';

const debug = debuglog('opcua');
const log = (_context: unknown, ...parts: unknown[]): void => {
  if (debug.enabled) debug(format(...parts));
};
setWarningLogger(log);
setErrorLogger(log);

export * from 'node-opcua';
