import { solutionSchema, type PointingSolution } from '../domain/observation/solution.js';
import { SourceDocument } from './document.js';
import { asKind } from './file-kinds.js';

/** JSON or YAML. Python writes NaN for a fit that failed, which only the YAML parser takes. */
export const parseSolution = (text: string, subject = 'The solution'): PointingSolution =>
  asKind(text, 'pointing solution', subject, () =>
    new SourceDocument(text, subject).validate(solutionSchema),
  );
