import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'

function packageName(root: string): unknown {
  try {
    return JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).name
  } catch {
    return undefined
  }
}

/**
 * A project's name, where it needs baselines of its own. A package of a workspace is named after itself only when it is
 * run from the workspace's root, and must find the same baselines from its own folder.
 */
export function ownProjectName(name: string | undefined, root: string): string | undefined {
  return name && name !== packageName(root) && name !== basename(root) ? name : undefined
}
