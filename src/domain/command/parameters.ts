interface Addressed {
  dishes?: string | string[];
  interface?: string;
  noise_diode?: { psuedo_random?: object };
}

/** The digitiser's settings that are meant for one dish. Later entries override earlier ones. */
export function parametersFor(dish: string, entries: Addressed | Addressed[] = []): object {
  const settings = {};
  for (const { dishes = 'all', interface: _schema, ...parameters } of [entries].flat()) {
    const addressed = [dishes].flat().some((name) => [dish, 'ALL'].includes(name.toUpperCase()));
    const { psuedo_random: misspelt, ...diode } = parameters.noise_diode ?? {};
    const respelt = misspelt && { noise_diode: { ...diode, pseudo_random: misspelt } };
    if (addressed) Object.assign(settings, parameters, respelt);
  }
  return settings;
}
