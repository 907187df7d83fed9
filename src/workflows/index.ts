export { Bookings } from './bookings.js';
export { Campaign } from './campaign.js';
export { Dish } from './dish.js';
export { FollowTrack } from './follow-track.js';
export { ObservationDish } from './observation-dish.js';
export { Observation } from './observation.js';
export { DescribeSite, ReadStatus } from './inspection.js';
export { Watchdog } from './watchdog.js';
export { WindGuard } from './wind-guard.js';

// Temporal runs the default export for every other workflow type. So a row of the command table is
// a workflow under its own name, and a misspelt name ends with an error that says so.
export { command as default } from './command.js';
