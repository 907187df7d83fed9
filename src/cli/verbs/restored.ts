import { requiredSite, withDishflow, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { plain, printResult } from '../output.js';

export async function restored(options: CommonOptions): Promise<Exit> {
  const site = await requiredSite(options, 'restored');
  return withDishflow(async (dishflow) => {
    printResult(options, await dishflow.afterRestore(site), ({ ended, held, schedules }) =>
      [
        ...ended.map(({ id, type }) => `Ended ${type} ${id}`),
        ...schedules.map(
          (id) => `The schedule ${id} is as it was at the backup; delete it if it is not wanted`,
        ),
        `All ${held.length} dishes have a local hold. Start the workers, and run ClearLocalHold for each dish once you know that it is safe to move.`,
      ]
        .map(plain)
        .join('\n'),
    );
    return EXIT.done;
  }, site);
}
