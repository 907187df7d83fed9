/** To the millisecond, for a time in seconds. */
export const rounded = (value: number): number => Math.round(value * 1000) / 1000;

export const clamp = (value: number, min: number, max: number): number =>
  Math.min(max, Math.max(min, value));
