export { Dish } from './dish.js';
export { DescribeSite, ReadStatus } from './inspection.js';
export { Watchdog } from './watchdog.js';
export { WindGuard } from './wind-guard.js';

// Temporal runs the default export for every other workflow type. So a row of the command table is
// a workflow under its own name, and a misspelt name ends with an error that says so.
export { command as default } from './command.js';
