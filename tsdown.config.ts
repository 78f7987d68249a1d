import { readFileSync } from 'node:fs'
import { defineConfig, type UserConfig } from 'tsdown'
import ts from 'typescript'
import { fastSpread } from './build/fast-spread.ts'
import { hyparquetPatch } from './build/hyparquet-patch.ts'

/**
 * V8 checks each regular expression as it parses a file, and a Unicode property takes it as long as several kB of code.
 * A call of `RegExp` pays only when it runs.
 */
function deferUnicodeProperties(code: string): string | undefined {
  if (!code.includes('\\p{')) return undefined
  const literals: ts.Node[] = []
  const visit = (node: ts.Node): void => {
    if (ts.isRegularExpressionLiteral(node) && node.text.includes('\\p{')) literals.push(node)
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile('module.ts', code, ts.ScriptTarget.Latest, true))
  return literals.reduceRight((text, literal) => {
    const [, pattern, flags] = /^\/(.*)\/(\w*)$/s.exec(literal.getText()) as string[]
    return `${text.slice(0, literal.getStart())}RegExp(${JSON.stringify(pattern)}, '${flags}')${text.slice(literal.end)}`
  }, code)
}

const common: UserConfig = {
  plugins: [{ name: 'defer-unicode-properties', transform: deferUnicodeProperties }, fastSpread],
  target: 'node20',
  // All the builds then share one TypeScript program.
  dts: { eager: true },
  clean: ['dist/*.*'],
  deps: { neverBundle: ['@jest/globals', '@vitest/runner'] },
  logLevel: 'warn',
  checks: { pluginTimings: false, ineffectiveDynamicImport: false },
}

/** Doc comments stay in the declarations. */
const comments = { jsdoc: false }

/**
 * Every test file parses the package, so local variables get short names. Lines and functions' names stay, since Node
 * prints the line that threw above an uncaught error, and its stack below.
 */
const minify = { compress: false, mangle: { toplevel: false, keepNames: true }, codegen: { removeWhitespace: false } }

/** What test files load. */
const inTests = { index: 'src/index.ts', matchers: 'src/matchers/standalone.ts', jest: 'src/jest/index.ts' }

/**
 * Each file costs a runner more than its size, so there are few: what the setup files import, what the main entry
 * imports, and the matchers and describe helpers, which a script does not need.
 */
const testChunks: UserConfig['outputOptions'] = {
  comments,
  minify,
  codeSplitting: {
    groups: [
      {
        name: 'base',
        test: /src[\\/](config|matchers.(scope|deferred)|sets.records|suites.(no-reporter|project-name))\.ts$/,
      },
      {
        name: 'core',
        test: /src[\\/](dataset.load|judges.builtin.index|scorers.compare|sets.(evaluate|calibration.align))\.ts$/,
      },
      { name: 'suites', tags: ['$initial'], test: /src[\\/](?!jest|vitest|index|.*standalone).*(?<!\.d)\.ts$/ },
    ],
  },
}

/**
 * Jest runs the CJS build in a sandbox, where each use of a global is a call into Node: about 5% of a large run. So each
 * file looks up the common ones once. Fake timers replace none of them.
 */
const intro =
  'const { Array, ArrayBuffer, Boolean, JSON, Map, Math, Number, Object, Promise, RegExp, Set, String, Symbol } = globalThis;'

/** What a runner's main process loads. It is built apart, so that it holds only the code that the reports use. */
const inRunner = {
  plugin: 'src/vitest/plugin.ts',
  'vitest-reporter': 'src/vitest/reporter.ts',
  'jest-reporter': 'src/jest/reporter.ts',
}

/** What the plugin and the reporters need in every run is one file too. */
const runnerChunks: UserConfig['outputOptions'] = {
  comments,
  codeSplitting: { groups: [{ name: 'runner', test: /src[\\/]report.(end-run|progress)\.ts$/ }] },
}

// Vitest itself cannot be required.
const vitest = { vitest: 'src/vitest/index.ts', 'vitest-setup': 'src/vitest/setup.ts' }

/** A library in a file of its own, with its license. It is `#name` in package.json, and is loaded when needed. */
const bundled = (name: string, entry: string): UserConfig => ({
  ...common,
  format: 'cjs',
  entry: { [name]: entry },
  dts: false,
  minify: true,
  deps: { onlyBundle: [name] },
  outputOptions: { postBanner: `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/` },
})

export default defineConfig([
  { ...common, format: 'esm', entry: { ...inTests, ...vitest }, outputOptions: testChunks },
  {
    ...common,
    format: 'cjs',
    entry: { ...inTests, 'jest-setup': 'src/jest/setup.ts' },
    outputOptions: { ...testChunks, intro, minifyInternalExports: false },
  },
  {
    ...common,
    format: ['esm', 'cjs'],
    entry: inRunner,
    outputOptions: runnerChunks,
    treeshake: { moduleSideEffects: false },
  },
  { ...common, format: 'esm', entry: { cli: 'src/cli/main.ts' }, outputOptions: { comments }, dts: false },
  // It is ESM only, which Node 20 cannot load synchronously.
  { ...bundled('hyparquet', 'src/files/parquet/hyparquet.ts'), plugins: [hyparquetPatch] },
  // Its own package is over 1 MB.
  bundled('numfmt', 'src/files/workbook/numfmt.ts'),
])
