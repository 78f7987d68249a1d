import { isRecord, refuse } from '../support/checks.ts'
import { aboutCalls } from './calls.ts'
import { defineMatcher, type Matcher } from './matcher.ts'

export const toHaveCalledTool: Matcher<[name: string, args?: object]> = defineMatcher(
  'expect(result).toHaveCalledTool(name)',
  (where, received, name, args?) => {
    if (typeof name !== 'string' || !name.trim()) refuse(`${where}: the first argument`, "a tool's name", name)
    if (args !== undefined && !isRecord(args)) refuse(`${where}: the second argument`, 'an object of arguments', args)
    return aboutCalls(where, received, [{ name, arguments: args }], { allow: true })
  },
)
