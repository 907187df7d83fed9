import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import proto from '@temporalio/proto';

const { HistoryEvent } = proto.temporal.api.history.v1;
const folder = new URL('../histories/', import.meta.url);

/** The histories that each release recorded, of every type of workflow. */
export const recorded = readdirSync(folder).flatMap((file) =>
  JSON.parse(gunzipSync(readFileSync(new URL(file, folder)))).map(({ events, ...about }) => ({
    ...about,
    release: file.replace('.json.gz', ''),
    history: { events: events.map((event) => HistoryEvent.decode(Buffer.from(event, 'base64'))) },
  })),
);
