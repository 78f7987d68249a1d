import type { Send } from './adjustments.ts'
import { Fault } from './errors.ts'
import { SharedStep } from './shared-step.ts'

const FIRST_CHECK = 3
const HARMLESS = [{ role: 'user' as const, content: 'Reply with the word OK.' }]

/**
 * Tells a 403 for one row's text from a 403 for every request. Counting cannot, since a guardrail's set may be all
 * attacks. So after a few with no answer between them, it sends a harmless request, and stops only if that is forbidden.
 */
export function checkingForbidden(send: Send, cure: string): Send {
  const check = new SharedStep<void>()
  let inARow = 0
  let checkAt = FIRST_CHECK
  return async (request, canceller) => {
    try {
      const reply = await send(request, canceller)
      inARow = 0
      return reply
    } catch (error) {
      if (!(error instanceof Fault) || error.details.denied !== 'unexplained' || ++inARow < checkAt) throw error
      await check.join(canceller, async (own) => {
        try {
          await send({ ...request, messages: HARMLESS }, own)
        } catch (second) {
          if (!(second instanceof Fault) || !second.details.denied) return
          throw new Fault('fatal', 'every request is forbidden (HTTP 403)', { detail: second.details.detail, cure })
        }
        inARow = 0
        checkAt *= 2
      })
      throw error
    }
  }
}
