import { existsSync, readFileSync } from 'node:fs'
import type { Reporter, TestCase, TestModule, TestSuite, Vitest } from 'vitest/node'
import { endRun, loadReports } from '../report/end-run.ts'
import { Progress } from '../report/progress.ts'
import { placeOf, type RunRecord } from '../sets/records.ts'
import { now } from '../support/host.ts'
import { memoize } from '../support/memoize.ts'
import { type JudgeMeta, META_KEY, type Provided, provide } from './channel.ts'

type Reported = TestModule | TestSuite | TestCase

/** Prints the summary and writes `.judge/report/`. `judgePlugin()` adds it for you. */
export default class JudgeReporter implements Reporter {
  /** How the plugin knows that the user has listed this reporter already. */
  readonly name = 'expect-judge'
  #vitest!: Vitest
  #startedAt = now()
  #progress?: Progress
  /** Records that were read for the progress line, so that none is parsed twice. */
  #parsed = new Map<string, RunRecord[]>()
  #originOf = memoize(({ moduleId, project }: TestModule) =>
    placeOf(this.#vitest.config.root, moduleId, project.config.root, project.name),
  )
  /** The test files that read each data file. Watch mode follows only imports by itself. */
  readonly #readers = new Map<string, Set<string>>()

  onInit(vitest: Vitest): void {
    this.#vitest = vitest
    provide(vitest, 'expect-judge:reporter', { root: vitest.config.root })
    if (!vitest.config.watch) return
    const testsToRun = (path: string): string[] | undefined =>
      this.#readers.has(path) ? [...(this.#readers.get(path) ?? [])] : undefined
    vitest.config.watchTriggerPatterns = [...(vitest.config.watchTriggerPatterns ?? []), { pattern: /./, testsToRun }]
  }

  onTestRunStart(): void {
    this.#startedAt = now()
    this.#progress = new Progress(process.stderr)
  }

  onTestModuleCollected(module: TestModule): void {
    // Cached rows end so soon that their first result would come too late for this.
    if ((module.meta() as JudgeMeta).expectJudgeSets) void loadReports()
  }

  onTestCaseResult(test: TestCase): void {
    const records = this.#recordsOf(test, test.module)
    if (records.length === 0) return
    void loadReports()
    this.#parsed.set(test.id, records)
    for (const record of records) this.#progress?.add(record)
  }

  async onTestRunEnd(modules: readonly TestModule[], errors: readonly unknown[], reason: string): Promise<void> {
    this.#progress?.stop()
    const { config, logger, projects } = this.#vitest
    if (config.watch) this.#watchData(modules)
    const tests = modules.flatMap((module) => [...module.children.allTests()])
    const records = modules.flatMap((module) =>
      [...module.children.allTests(), module].flatMap((task) => this.#recordsOf(task, module)),
    )
    this.#parsed.clear()
    const suites = modules.flatMap((module) => [module, ...module.children.allSuites()])
    const places = projects.map((project) => ({
      root: project.config.root,
      config: (project.getProvidedContext() as Provided)['expect-judge:config'],
    }))
    const fault = await endRun(records, {
      root: config.root,
      config: places.find((place) => place.config)?.config,
      print: (text) => logger.log(text),
      runner: 'vitest',
      fileShard: config.shard,
      filtered: Boolean(config.testNamePattern),
      failedTests: tests.filter((test) => test.result().state === 'failed').length,
      broken:
        reason === 'interrupted' ||
        (errors.length > 0 && !config.dangerouslyIgnoreUnhandledErrors) ||
        suites.some((suite) => suite.errors().length > 0),
      whole: (await this.#ranEverything(modules)) ? { startedAt: this.#startedAt, projects: places } : undefined,
    })
    if (fault) process.exitCode = 1
  }

  #watchData(modules: readonly TestModule[]): void {
    for (const module of modules) {
      for (const file of (module.meta() as JudgeMeta).expectJudgeData ?? []) {
        const path = file.replaceAll('\\', '/')
        // A run writes its own results, and must not start itself again.
        if (/\/report\/results\.\w+$/.test(path)) continue
        this.#readers.set(path, (this.#readers.get(path) ?? new Set<string>()).add(module.moduleId))
        this.#vitest.vite.watcher.add(path)
      }
    }
  }

  async #ranEverything(modules: readonly TestModule[]): Promise<boolean> {
    const { config } = this.#vitest
    const narrowed = config.testNamePattern || config.mergeReports || config.project?.length
    if (narrowed || modules.some(mayBeFocused)) return false
    return (await this.#vitest.globTestSpecifications()).length === modules.length
  }

  #recordsOf(task: Reported, module: TestModule): RunRecord[] {
    const lines = (task.meta() as JudgeMeta)[META_KEY]
    if (!lines) return []
    const parsed = this.#parsed.get(task.id)
    if (parsed?.length === lines.length) return parsed
    const origin = this.#originOf(module)
    return lines.map((line) => Object.assign(JSON.parse(line), origin))
  }
}

/** Vitest turns `.only` into plain skips before any reporter sees it, so the source has to tell. */
function mayBeFocused({ children, moduleId }: TestModule): boolean {
  const [skipped] = children.allTests('skipped')
  return skipped !== undefined && (!existsSync(moduleId) || /\bonly\s*[.(:]/.test(readFileSync(moduleId, 'utf8')))
}
