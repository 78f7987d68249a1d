import type * as StdEnv from 'std-env'
import { load } from '../support/host.ts'

/** When baselines are written, as with snapshots: `all` under `-u`, `none` in CI, and `new` otherwise. */
export type UpdateMode = 'all' | 'new' | 'none'

/** The mode where no runner sets one and `-u` is not given. Azure Pipelines and Jenkins set no `CI`. */
export function defaultUpdateMode(): UpdateMode {
  // The library reads the environment once, so `CI` is read here, where a script may have set it since.
  if (!/^(|0|false)$/i.test(process.env.CI ?? '')) return 'none'
  const { name, ci } = load<typeof StdEnv>('std-env').providerInfo
  return name && ci !== false ? 'none' : 'new'
}
