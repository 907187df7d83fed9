/** offsets and fit-pointing. */
import { writeFile } from 'node:fs/promises';
import { fitPointingModel, isWeighted } from '../../calibration/model-fit.js';
import { residualPlot } from '../../calibration/residual-plot.js';
import { InputError, messageOf } from '../../domain/common/errors.js';
import { dishNumbered } from '../../domain/site.js';
import { readOffsetsFile } from '../../formats/offsets-file.js';
import { parseSolution } from '../../formats/solution-file.js';
import { MEGABYTE, readTextFile } from '../../formats/text-file.js';
import { optionalSite, withDishflow, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { note, plain, printResult, table } from '../output.js';

export async function offsets(id: string, file: string, options: CommonOptions): Promise<Exit> {
  const text = await readTextFile(file, 'The solution', MEGABYTE);
  const solution = parseSolution(text, `The solution ${file}`);
  return withDishflow(async (dishflow) => {
    const done = await dishflow.observation(id).offsets(solution);
    printResult(options, { done }, () => plain(done));
    return EXIT.done;
  });
}

interface FitOptions extends CommonOptions {
  dish: string;
  band: string;
  terms?: string;
  plot?: string;
}

/** The model alone goes to standard output, so that it can be saved and applied as it is. */
export async function fitPointing(file: string, options: FitOptions): Promise<Exit> {
  const { measurements, warnings } = await readOffsetsFile(file);
  for (const warning of warnings) note(`Warning: ${plain(warning)}`);
  const dish = dishNumbered(options.dish, await optionalSite(options));
  const terms = options.terms?.split(/[\s,]+/).filter(Boolean);
  const fit = fitPointingModel(measurements, { dish, band: options.band, terms });
  const { model } = fit;
  if (options.plot !== undefined)
    await writeFile(options.plot, residualPlot(fit)).catch((error: unknown) => {
      throw new InputError(`The plot cannot be written (${messageOf(error)})`);
    });

  const rows = Object.entries(model.coefficients).flatMap(([name, { value, stderr }]) =>
    stderr === null ? [] : [[name, `${value.toFixed(2)}″`, `${stderr.toFixed(2)}″`]],
  );
  const [before, after] = [model.rms_before, model.rms_fits].map(({ sky_rms }) => sky_rms.value);
  const weights = isWeighted(measurements) ? 'weighted by their errors' : 'of equal weight';
  note(table(['TERM', 'VALUE', 'STANDARD ERROR'], rows));
  note(
    `${measurements.length} measurements ${weights}. The rms on the sky is ${before ?? ''}″ with no model, and ${after ?? ''}″ with this one.`,
  );
  printResult(options, model, () => JSON.stringify(model, null, 2));
  return EXIT.done;
}
