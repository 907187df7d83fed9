import { executeChild, proxyActivities } from '@temporalio/workflow';

const { nothing } = proxyActivities({ startToCloseTimeout: '30s' });

export const One = () => nothing();

export async function Many(children) {
  await Promise.all(Array.from({ length: children }, () => executeChild(One)));
}
