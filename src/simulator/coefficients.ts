/** Each band's pointing model, as the controller gives it back. */
import { DS_MODEL, POINTING_COEFFICIENTS, type ControllerBand } from '../domain/models/ds.js';
import type { DeviceModel } from '../domain/models/model.js';
import type { ServedDevice } from '../opcua/serving/binding.js';
import type { SimulatedDish } from './simulated-dish.js';

const BANDS = Object.entries(DS_MODEL.enums.BandType).filter(([band]) => band !== 'Unknown');

/** The PLC numbers its bands in brackets, and a NodeSet after an underscore. */
export function coefficientsOf(
  { ds }: SimulatedDish,
  isNodeSet: boolean,
): ServedDevice<DeviceModel> {
  const terms = BANDS.flatMap(([band, number]) =>
    POINTING_COEFFICIENTS.map((term) => ({
      band: band as ControllerBand,
      term,
      path: `Pointing.StaticPmParameters.StaticPmParameters${isNodeSet ? `_${number}` : `[${number}]`}.${term}`,
    })),
  );
  const variables = Object.fromEntries(terms.map(({ path }) => [path, { path, type: 'Double' }]));
  const values = {};
  for (const { path, band, term } of terms)
    Object.defineProperty(values, path, {
      get: () => ds.change(({ models }) => models[band]?.[term] ?? 0),
    });
  return {
    model: { ...DS_MODEL, enums: {}, variables, methods: {}, flagFolders: {} },
    get outage() {
      return ds.outage;
    },
    values,
    qualityOf: () => 'Good',
    write: () => Promise.resolve('BadNotWritable'),
    call: () => Promise.resolve({ response: 'NotImplemented', outputs: {} }),
  };
}
