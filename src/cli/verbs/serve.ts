import { checkBinding, readTokens, startApi } from '../../api/index.js';
import { borrowedSite, optionalSite, withDishflow, type CommonOptions } from '../context.js';
import { EXIT, type Exit } from '../exit.js';
import { printResult } from '../output.js';
import { stopRequested } from '../signals.js';

export async function serve(
  options: CommonOptions & { host: string; port: number; tokens?: string },
): Promise<Exit> {
  const stop = stopRequested();
  const { host, port, tokens: path = process.env.DISHFLOW_TOKENS } = options;
  const tokens = path ? await readTokens(path) : undefined;
  checkBinding(host, tokens);
  const site = await optionalSite(options);
  return withDishflow(async (dishflow) => {
    const api = await startApi({
      dishflow,
      site: site ?? (await borrowedSite(dishflow)),
      host,
      port,
      tokens,
    });
    printResult(
      options,
      { ready: true, api: api.url },
      () => `The console and API are at ${api.url}. Ctrl-C stops them.`,
    );
    await stop;
    await api.stop();
    return EXIT.done;
  }, site);
}
