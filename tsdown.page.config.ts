import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { defineConfig } from 'tsdown'

const diffFolder = dirname(createRequire(import.meta.url).resolve('diff/package.json'))
// Every report is a copy of the library, and its licence asks that each copy carry the notice.
const notice = `/*! This script includes jsdiff.\n\n${readFileSync(join(diffFolder, 'LICENSE'), 'utf8')}*/`

// The script and style of report.html. They are inlined into the page when a report is written.
export default defineConfig({
  entry: { page: 'src/report/page/main.ts' },
  outDir: 'dist/page',
  format: 'iife',
  platform: 'browser',
  target: 'es2022',
  tsconfig: 'src/report/page/tsconfig.json',
  minify: true,
  dts: false,
  plugins: [
    {
      // Left to itself, the bundler takes such an import for a global, and the page fails only when it is opened.
      name: 'refuse-node-imports',
      resolveId(id, importer) {
        if (id.startsWith('node:')) throw new Error(`${importer} imports ${id}, so the report's page cannot use it.`)
      },
    },
  ],
  deps: { onlyBundle: ['diff'] },
  // Emptying the folder would break a report that is being written during a build.
  clean: false,
  outputOptions: { entryFileNames: 'page.js', postBanner: notice },
  copy: 'src/report/page/*.css',
})
