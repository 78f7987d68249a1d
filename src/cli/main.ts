#!/usr/bin/env node
import { parseArgs } from 'node:util'
import { suggest } from '../support/checks.ts'
import { messageOf, UsageError } from '../support/errors.ts'
import { load } from '../support/host.ts'
import { inert } from '../support/text.ts'
import { doctor } from './doctor.ts'
import { merge } from './merge.ts'
import { prune } from './prune.ts'

const HELP = `Usage: expect-judge COMMAND

  merge [-u] REPORT_DIR...  Join the report folders of shards into .judge/report/
                            and check the gates on the whole. -u writes baselines.
  doctor [-c FILE]          Show each setting and its source, make one call, and
                            explain a failure. -c names the Vitest config.
  prune                     Drop the cached verdicts that the last full run did
                            not use.

Run it in the project's root. It reads JUDGE_DIR and the other JUDGE_ variables,
also from .env and .env.local. Only doctor reads the Vitest config.`

const OPTIONS = {
  update: { type: 'boolean', short: 'u' },
  config: { type: 'string', short: 'c' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true, strict: false })
  const [command, ...folders] = positionals
  const unknown = Object.keys(values).find((name) => !(name in OPTIONS))
  if (unknown) throw new UsageError(`Unknown option "${unknown}". See expect-judge --help.`)
  if (values.version || values.help || command === undefined) {
    console.log(values.version ? load<{ version: string }>('expect-judge/package.json').version : HELP)
    return values.version || values.help ? 0 : 1
  }
  const { config } = values
  if (config !== undefined && (command !== 'doctor' || typeof config !== 'string')) {
    throw new UsageError('--config takes the path of a Vitest config, and is for "doctor" only.')
  }
  if (command === 'merge') return merge(folders, values.update === true)
  if (command !== 'doctor' && command !== 'prune') {
    throw new UsageError(`Unknown command "${command}". ${suggest(command, ['merge', 'doctor', 'prune'])}`)
  }
  if (folders.length > 0 || values.update)
    throw new UsageError(`"${command}" takes no arguments. See expect-judge --help.`)
  return command === 'doctor' ? doctor(config) : prune()
}

try {
  process.exitCode = await main()
} catch (thrown) {
  console.error(`expect-judge: ${inert(messageOf(thrown))}`)
  process.exitCode = 1
}
