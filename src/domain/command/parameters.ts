interface Addressed {
  dishes?: string | string[];
  interface?: string;
}

/** The digitiser's settings that are meant for one dish. Later entries override earlier ones. */
export function parametersFor(dish: string, entries: Addressed | Addressed[] = []): object {
  const settings = {};
  for (const { dishes = 'all', interface: _schema, ...parameters } of [entries].flat()) {
    const addressed = [dishes].flat().some((name) => [dish, 'ALL'].includes(name.toUpperCase()));
    if (addressed) Object.assign(settings, parameters);
  }
  return settings;
}
