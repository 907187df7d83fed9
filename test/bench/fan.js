// The floor for an array's stow: at each line of input, TakeAuth and then Stow on every open session.
import { createInterface } from 'node:readline';
import { readSiteFile } from 'dishflow';
import { SiteDevices } from '../../dist/devices/dish-devices.js';

const site = await readSiteFile(process.argv[2]);
const devices = new SiteDevices(site);
if (process.argv[3] !== 'cold') await devices.warmUp();
createInterface(process.stdin).on('line', () => {
  for (const dish of Object.keys(site.dishes)) {
    const { DS } = devices.of(dish);
    void DS.call('TakeAuth', { User: 'LMC', UserId: 'floor' }).then(({ outputs }) =>
      DS.call('Stow', { StowAction: true, SessionID: outputs.SessionID }),
    );
  }
});
console.log('ready');
