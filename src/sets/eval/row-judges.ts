import type { Definition } from '../../judges/definition.ts'
import { asSeenBy, missingInput, withToolResults } from '../../judges/inputs.ts'
import type { Row } from '../../rows/row.ts'
import type { SetJudge } from './judges.ts'

/** Whether the set holds a row to its tools' results. Such a row has not lost its context, and needs no retrieval. */
function isGroundedInTools(judges: readonly SetJudge[], row: Row): boolean {
  const isNamed = ({ definition, runs }: SetJudge): boolean =>
    runs !== 'fitting' && !!definition.builtin?.readsToolResults
  return judges.some(isNamed) && withToolResults(row) !== row
}

/** The judges that run on one row, and those that would have but for an input that it lacks. */
export function judgesFor(
  judges: readonly SetJudge[],
  row: Row,
): { running: Definition[]; skipped?: Record<string, string> } {
  const running: Definition[] = []
  let skipped: Record<string, string> | undefined
  for (const { definition, runs } of judges) {
    if (runs === 'fitting' && !definition.builtin?.byDefault?.(row)) continue
    // Only a judge that is named takes tools' results for context.
    const lacks =
      runs === 'always' ? undefined : missingInput(runs === 'able' ? asSeenBy(definition, row) : row, definition.needs)
    // An app that stops recording its calls must not drop out of the rate.
    if (!lacks || lacks === 'tool_calls') running.push(definition)
    else if (
      !(definition.builtin?.judgesEmptyContext && lacks.endsWith('retrieved_context') && isGroundedInTools(judges, row))
    ) {
      skipped = { ...skipped, [definition.name]: lacks }
    }
  }
  return { running, skipped }
}
