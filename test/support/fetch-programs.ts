import { findTemporalCli } from '../../src/embedded/programs.js';

export default async function fetchPrograms() {
  await findTemporalCli(console.error);
}
