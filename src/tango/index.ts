/** `dishflow/tango`: the gateway to Tango receivers, and the front that stands in for Dish.LMC. */
export { startFront, type FrontOptions } from './front/index.js';
export { startGateway, type Gateway, type GatewayOptions } from './gateway/index.js';
export type { Release } from './vocabulary.js';
