// The plugin's setup file. Vitest runs it afresh for each test file, even with `isolate: false`.
import { deferredMatchers, loadsJudgesFirst } from '../matchers/deferred.ts'
import { install } from './install.ts'
import { workerState } from './worker.ts'

if (loadsJudgesFirst(workerState().current.file.filepath)) await import('./index.ts')
install(deferredMatchers())
