export { ArrayStow } from './guards/array-stow.js';
export { Bookings } from './observation/bookings.js';
export { Campaign } from './campaign/campaign.js';
export { Dish } from './dish/dish.js';
export { Dismissal } from './observation/dismissal.js';
export { FollowTrack } from './track/follow-track.js';
export { ObservationDish } from './observation/observation-dish.js';
export { Observation } from './observation/observation.js';
export { DrainPoll, DescribeSite, ReadStatus } from './dish/inspection.js';
export { Keeper } from './guards/keeper.js';
export { Upgrade } from './guards/upgrade.js';
export { WriteLater } from './common/write-later.js';
export { Watchdog } from './guards/watchdog.js';
export { WindGuard } from './guards/wind-guard.js';

// Temporal runs the default export for every other workflow type. So a row of the command table is
// a workflow under its own name, and a misspelt name ends with an error that says so.
export { command as default } from './command/command.js';
