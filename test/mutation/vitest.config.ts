import { defineConfig } from 'vitest/config'

// The tests that run the source in their own process. Those that start a runner see only the build.
export default defineConfig({
  test: {
    root: new URL('../..', import.meta.url).pathname,
    include: [
      'test/{gates,measures,sets}/*.test.ts',
      'test/report/{terminal,results,view}.test.ts',
      'test/shapes/reading.test.ts',
    ],
    setupFiles: ['vitest.setup.ts'],
    isolate: false,
  },
})
