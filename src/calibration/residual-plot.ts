/** A fit's residuals as arrows on the sky, in SVG. The zenith is in the middle, north is up and east is to the right. */
import { RADIANS_PER_DEGREE } from '../domain/limits.js';
import type { ModelFit } from './model-fit.js';

const RADIUS = 270;
/** Pixels, for an arrow of the length in the key. */
const ARROW = 30;

const fixed = (value: number): string => value.toFixed(1);

function placeOf(azimuth: number, elevation: number): [x: number, y: number] {
  const [distance, angle] = [(RADIUS * (90 - elevation)) / 90, azimuth * RADIANS_PER_DEGREE];
  return [distance * Math.sin(angle), -distance * Math.cos(angle)];
}

const label = ([x, y]: [number, number], text: string): string =>
  `<text x="${fixed(x)}" y="${fixed(y + 4)}">${text}</text>`;

const arrow = (x: number, y: number, right: number, down: number): string =>
  `<path d="M${fixed(x)} ${fixed(y)}l${fixed(right)} ${fixed(down)}"/><circle cx="${fixed(x)}" cy="${fixed(y)}" r="2"/>`;

export function residualPlot({ model, residuals }: ModelFit): string {
  const [before, after] = [model.rms_before.sky_rms.value, model.rms_fits.sky_rms.value];
  const key = Number(Math.max(after, 0.1).toPrecision(1));
  const arrows = residuals.map(({ azimuth, elevation, offset }) => {
    const angle = azimuth * RADIANS_PER_DEGREE;
    const [across, up] = [(offset.crossElevation * ARROW) / key, (offset.elevation * ARROW) / key];
    const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
    return arrow(...placeOf(azimuth, elevation), across * cos - up * sin, across * sin + up * cos);
  });
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-320 -345 640 690" width="640" height="690" font-family="sans-serif" font-size="13" text-anchor="middle">',
    '<rect x="-320" y="-345" width="640" height="690" fill="white"/>',
    // A dish's name and a band are letters and digits, so they need no escaping.
    label(
      [0, -322],
      `${model.antenna}, ${model.band.replace('B', 'b').replace('_', ' ')}: rms ${fixed(before)}″ before, and ${fixed(after)}″ after`,
    ),
    '<g fill="none" stroke="#bbb">',
    ...[0, 30, 60].map((elevation) => `<circle r="${fixed((RADIUS * (90 - elevation)) / 90)}"/>`),
    `<path d="M${-RADIUS} 0H${RADIUS}M0 ${-RADIUS}V${RADIUS}"/></g>`,
    ...['N', 'E', 'S', 'W'].map((name, index) => label(placeOf(90 * index, -5), name)),
    ...[30, 60].map((elevation) => label(placeOf(45, elevation), `${elevation}°`)),
    '<g stroke="#0b5cad" fill="#0b5cad" stroke-width="1.5">',
    ...arrows,
    `${arrow(-290, 320, ARROW, 0)}</g>`,
    label([-200, 320], `a residual of ${key}″`),
    '</svg>\n',
  ].join('\n');
}
