/** Whether the controller took a call that its journal lists. */
export const accepted = ({ response }) => ['CommandActivated', 'CommandDone'].includes(response);
