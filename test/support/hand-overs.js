/** Settings for Temporal, under which it tells every workflow to continue as new from its second task on. */
export const HAND_OVER_ALWAYS = {
  'limit.historyCount.suggestContinueAsNew': 4,
  // Otherwise it would hold each new run back until the last was a second old.
  'history.workflowIdReuseMinimalInterval': '0s',
};
