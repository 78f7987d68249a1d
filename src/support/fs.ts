import * as imported from 'node:fs'
import { load, shared } from './host.ts'

// The setup file may have put off loading this module until after a test has mocked `fs`. Where no setup file of ours
// ran, a mock comes before any import of ours, and is meant to supply our files too.
const isLate = shared<{ host?: object; sets: string[] }>('hosting', () => ({ sets: [] })).host !== undefined

/** The file system that holds a project's sets and baselines. */
export const fs: typeof imported = isLate ? load('node:fs') : imported
