import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/fetch-programs.ts',
    // Each file runs a Temporal server and a simulator, and the dishes keep real time.
    maxWorkers: 3,
    maxConcurrency: 12,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000, interval: 150 } },
    coverage: {
      include: ['src/**'],
      // These run in other processes, in Temporal's sandbox or in a browser, where nothing counts them.
      exclude: ['src/{cli,console,demo,workflows}/**'],
      reporter: ['text-summary', 'html'],
      reportsDirectory: 'build/coverage',
    },
    env: {
      DISHFLOW_LOG_LEVEL: process.env.DISHFLOW_LOG_LEVEL ?? 'silent',
      DISHFLOW_WORKER_PATIENCE: '15',
      DISHFLOW_STATUS_PATIENCE: '15',
    },
  },
});
