// node measure.js ID BEAM_LOG [MODEL] > offsets.csv
// Stands in for a receiver and its software: it makes up the gain at each sample of a simulated
// dish's pointing record, and fits the beam in each scan.
import { readFileSync } from 'node:fs';
import { correctionAt, Dishflow, fitBeam } from 'dishflow';

const BEAM_WIDTH = 3000;
const NOISE = 0.002;

const [id, beamLog, modelFile] = process.argv.slice(2);
const beams = readFileSync(beamLog, 'utf8').trim().split('\n').map(JSON.parse);
const { coefficients = {} } = modelFile ? JSON.parse(readFileSync(modelFile, 'utf8')) : {};
const modelInForce = Object.fromEntries(
  Object.entries(coefficients).map(([term, { value }]) => [term, value]),
);

function gainOf({ dish, time, fromTarget }) {
  const error = beams.findLast((beam) => beam.dish === dish && beam.time <= time);
  const distance = Math.hypot(
    fromTarget.crossElevation + error.crossElevation,
    fromTarget.elevation + error.elevation,
  );
  return 0.5 ** (((2 * distance) / BEAM_WIDTH) ** 2) + NOISE * (2 * Math.random() - 1);
}

const dishflow = await Dishflow.connect();
const scans = new Map();
for await (const sample of dishflow.observation(id).pointing())
  if (sample.fromTarget) scans.set(sample.scan, [...(scans.get(sample.scan) ?? []), sample]);
await dishflow.close();

const errors = [];
console.log('azimuth,elevation,delta_azimuth,delta_elevation');
for (const samples of scans.values()) {
  const offsets = samples.map(({ fromTarget }) => [
    fromTarget.crossElevation,
    fromTarget.elevation,
  ]);
  const { centre, problem } = fitBeam(offsets, samples.map(gainOf), { expectedWidth: BEAM_WIDTH });
  if (problem) console.error(`Scan ${samples[0].scan} is left out: ${problem}`);
  if (problem) continue;
  errors.push(Math.hypot(...centre));
  // A fit needs the total, so the model that was in force is added back.
  const [{ azimuth, elevation }] = samples;
  const applied = correctionAt(modelInForce, { azimuth, elevation });
  const across = (centre[0] + applied.crossElevation) / Math.cos((elevation * Math.PI) / 180);
  console.log([azimuth, elevation, across / 3600, (centre[1] + applied.elevation) / 3600].join());
}
const rms = Math.hypot(...errors) / Math.sqrt(errors.length);
console.error(`${errors.length} calibrators, with a pointing error of ${rms.toFixed(1)}″ rms`);
