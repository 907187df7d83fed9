const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

export async function entriesOf({ dishflow }, query) {
  const entries = [];
  for await (const entry of dishflow.log.entries(query)) entries.push(entry);
  return entries;
}

/** Every second of the run has one cause, in each dish's row and in the mean. */
export function expectWhole(expect, report) {
  const seconds = (Date.parse(report.endedAt) - Date.parse(report.submittedAt)) / 1000;
  for (const { time } of [report, ...report.dishes])
    expect(sum(Object.values(time))).toBeCloseTo(seconds, 2);
  for (const { time, onSourceSeconds } of report.dishes)
    expect(time.onSource).toBeCloseTo(onSourceSeconds, 1);
}
