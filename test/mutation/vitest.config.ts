import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    root: fileURLToPath(new URL('../..', import.meta.url)),
    include: ['test/bundled/*.test.mjs'],
    server: { deps: { external: [/bundled\/(?!.*\.test\.mjs$)/] } },
    setupFiles: ['vitest.setup.ts'],
    isolate: false,
    testTimeout: 120_000,
  },
})
