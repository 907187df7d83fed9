/**
 * An observation's memo lists its next scans, and a dish's scanID is read from that by the clock.
 * So a scan's start costs no message to any dish, and needs no worker.
 */

/** Each scanID, and the time in TAI at which the next takes over. */
export type ScanIds = [scanId: string, until: number][];

export const scanIdAt = (scanIds: ScanIds | undefined, time: number): string | undefined =>
  scanIds?.find(([, until]) => time < until)?.[0];
