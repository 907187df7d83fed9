export { command } from './command.js';
export { Dish } from './dish.js';
export { FollowTrack } from './follow-track.js';
export { Observation } from './observation.js';
export { ObservationDish } from './observation-dish.js';
