import { defineConfig } from 'vitest/config';
import tests from '../../vitest.config.js';

export default defineConfig({
  test: {
    ...tests.test,
    include: ['test/checks/*.check.ts'],
    maxWorkers: 1,
    maxConcurrency: 24,
    testTimeout: 600_000,
  },
});
