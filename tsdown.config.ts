import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { defineConfig, type UserConfig } from 'tsdown'
import ts from 'typescript'

/** The declarations of what users pass in, by name. */
const INPUTS = /(Options?|Input|Config|Changes|CheckResult)$/

/**
 * Every option takes `undefined`, as from `process.env`. Under `exactOptionalPropertyTypes` its declaration has to
 * say so. Results are left as they are, so that they still fit users' own types.
 */
function allowUndefined(code: string): string {
  const optional: ts.TypeNode[] = []
  const visit = (node: ts.Node): void => {
    if ((ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) && !INPUTS.test(node.name.text)) return
    ts.forEachChild(node, visit)
    if (ts.isPropertySignature(node) && node.questionToken && node.type) optional.push(node.type)
  }
  visit(ts.createSourceFile('types.d.ts', code, ts.ScriptTarget.Latest))
  // From the end, so that the earlier positions hold.
  return optional.reduceRight((text, type) => {
    if (ts.isFunctionTypeNode(type))
      throw new Error(`Give this option's type a name: ${code.slice(type.pos, type.end)}`)
    return `${text.slice(0, type.end)} | undefined${text.slice(type.end)}`
  }, code)
}

const common: UserConfig = {
  target: 'node20',
  dts: true,
  // Every test file parses the package. Names stay, so that stack traces can be read.
  minify: { mangle: false },
  clean: ['dist/*.*'],
  deps: { neverBundle: ['@jest/globals', '@vitest/runner'] },
  logLevel: 'warn',
  checks: { pluginTimings: false },
  hooks: {
    // Not a plugin, since those do not see the CommonJS declarations.
    'build:done'({ chunks }) {
      for (const { outDir, fileName } of chunks.filter(({ fileName }) => /\.d\.[cm]ts$/.test(fileName))) {
        const path = join(outDir, fileName)
        writeFileSync(path, allowUndefined(readFileSync(path, 'utf8')))
      }
    },
  },
}

/** What test files load. All that they need at once is one chunk, since each file costs a runner more than its size. */
const inTests = { index: 'src/index.ts', matchers: 'src/matchers/standalone.ts', jest: 'src/jest/index.ts' }
const oneChunk: UserConfig['outputOptions'] = {
  codeSplitting: {
    groups: [{ name: 'core', tags: ['$initial'], test: /src[\\/](?!jest|vitest|index|.*standalone).*(?<!\.d)\.ts$/ }],
  },
}

/** What a runner's main process loads. It is built apart, so that it does not load that chunk. */
const inRunner = {
  plugin: 'src/vitest/plugin.ts',
  'vitest-reporter': 'src/vitest/reporter.ts',
  'jest-reporter': 'src/jest/reporter.ts',
}

// Vitest itself cannot be required.
const vitest = { vitest: 'src/vitest/index.ts', 'vitest-setup': 'src/vitest/setup.ts' }

/** Two sizes that hyparquet trusts, by which a few bytes could use up the memory: its file, its code, and ours. */
const BOUNDS = [
  ['encoding.js', 'const count = header >>> 1', 'const count = Math.min(header >>> 1, output.length - seen)'],
  [
    'delta.js',
    'deltaBinaryUnpack(reader, count, prefixData)',
    `$&; if (prefixData.reduce((sum, size) => sum + Math.abs(size), 0) > 2 ** 28) throw new Error('a page unpacks to more than 256 MB')`,
  ],
]

/** A library in a file of its own, with its license. It is `#name` in package.json, and is loaded when needed. */
const bundled = (name: string, entry: string): UserConfig => ({
  ...common,
  format: 'cjs',
  entry: { [name]: entry },
  dts: false,
  deps: { onlyBundle: [name] },
  outputOptions: { postBanner: `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/` },
})

// It is ESM only, which Node 20 cannot load synchronously.
const hyparquet: UserConfig = {
  ...bundled('hyparquet', 'src/files/parquet/hyparquet.ts'),
  plugins: [
    {
      name: 'bound-sizes',
      transform(code, id) {
        const [file, theirs, ours] =
          BOUNDS.find(([file]) => id.replaceAll('\\', '/').endsWith(`hyparquet/src/${file}`)) ?? []
        if (!file) return undefined
        if (!code.includes(theirs)) throw new Error(`hyparquet's ${file} has changed. Update BOUNDS.`)
        return code.replace(theirs, ours)
      },
    },
  ],
}

export default defineConfig([
  { ...common, format: 'esm', entry: { ...inTests, ...vitest }, outputOptions: oneChunk },
  { ...common, format: 'cjs', entry: inTests, outputOptions: oneChunk },
  { ...common, format: 'esm', entry: { ...inRunner, cli: 'src/cli/main.ts' } },
  { ...common, format: 'cjs', entry: inRunner },
  hyparquet,
  // Its own package is over 1 MB.
  bundled('numfmt', 'src/files/workbook/numfmt.ts'),
])
