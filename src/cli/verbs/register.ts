import { withDishflow } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { printResult, type OutputOptions } from '../output.js';

export function register(options: OutputOptions): Promise<Exit> {
  return withDishflow(async (dishflow) => {
    printResult(options, { added: await dishflow.registerSearchAttributes() }, ({ added }) =>
      added.length > 0
        ? `Added the search attributes ${added.join(', ')}`
        : 'The namespace has all the search attributes',
    );
    return EXIT.done;
  });
}
