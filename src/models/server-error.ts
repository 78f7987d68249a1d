import { isRecord } from '../support/checks.ts'
import { now } from '../support/host.ts'
import { Fault } from './errors.ts'
import type { HttpResponse } from './http.ts'
import { QUIRKS } from './providers/index.ts'
import {
  type Diagnosis,
  FILTERED,
  NO_CREDIT,
  RATE_LIMITED,
  type Remedy,
  type ServerError,
} from './providers/provider.ts'

/** What to tell the user about the settings of the model that failed. */
export interface Advice {
  /** `undefined` where no key was sent. */
  checkKey?: string
  setKey?: string
  checkName: string
}

const FILTER =
  /content[_ ]?(filter|policy|management policy)|ResponsibleAI|\bflagged\b|moderation|PROHIBITED_CONTENT|guardrail|prompt injection/i
const OVERFLOW =
  /context[_ ](length|window|size|limit)|(prompt|input) (is )?too (long|large)|request[_ ]too[_ ]large|maximum (number of tokens|model length)|max_model_len|(input|prompt) (token count|length).{0,40}exceed/i
const WRONG_KEY =
  /invalid[_ ](x-)?api[_ -]?key|api[_ ]key[_ ](not valid|invalid|expired)|valid api key|invalid (access )?token\b|token (is |has )?expired|expired[_ ]?token|PERMISSION_DENIED|permission_error/i
/** Not on a page of HTML, where a firewall says the same of one row's text. */
const NO_PERMISSION = /^[^<]*(not have (permission|access)|not authori[sz]ed to|key limit exceeded)/i
const UNKNOWN_MODEL =
  /model[_ ]not[_ ]found|DeploymentNotFound|ENDPOINT_NOT_FOUND|(unknown|invalid|no such|not a valid)[_ ]model\b|\bmodel\b.{0,80}(not found|does not exist)/i
// Only codes count on a 429: Gemini's passing rate limit speaks of quota and billing too.
const NO_CREDIT_CODE =
  /insufficient_(quota|credit|balance|funds)|credit_balance|billing|budget_exceeded|(?<!(rate|requests?|tokens?|concurrency|concurrent|context|length|size))_limit_(exceeded|reached)/i
const NO_CREDIT_MESSAGE = /credit balance|insufficient (credit|balance|funds)/i

/** What a verdict can do without, and how servers name it in a refusal. */
const OPTIONAL = [
  ['temperature', /temperature/i],
  [
    'response_format',
    /response[_ .]?(format|schema|mime)|text\.format|json[_ ]?(schema|mode|object)|structured[_ -]output|additionalProperties|guided[_ ](json|decoding)|grammar/i,
  ],
  [
    'system',
    /(developer|system) (instruction|role|message|prompt)s?\W+(is |are )?(not|un)|(not support|n't support|unsupported).{0,40}\bsystem\b|roles must alternate/i,
  ],
] as const

/** `JSON.parse`, with `undefined` for a body that is not JSON. */
export function parseBody(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ''))
  } catch {
    return undefined
  }
}

function retryAfterOf({ headers, text }: HttpResponse): number | undefined {
  const header = headers['retry-after'] ?? ''
  const waits = [
    Number.parseFloat(String(headers['retry-after-ms'])),
    /^[\d.]+s?$/.test(header) ? Number.parseFloat(header) * 1000 : Date.parse(header) - now(),
    ...QUIRKS.map(({ retryAfter }) => Number(retryAfter?.exec(text)?.[1]) * 1000),
  ]
  return waits.find((wait) => wait >= 0)
}

/** Reads `{ error: {...} }`, `{ error: "..." }`, `{ error_code, message }`, `{ detail }`, a list of one, or any text. */
export function readServerError(response: HttpResponse, json = parseBody(response.text)): ServerError {
  const body = Array.isArray(json) ? json[0] : json
  const outer = isRecord(body) ? body : {}
  const error = isRecord(outer.error) ? outer.error : outer
  const upstream = isRecord(error.metadata) ? error.metadata.raw : undefined
  const given = [error.message, outer.error, outer.detail].find((text) => typeof text === 'string' && text)
  // An error that comes with status 200 has its real status, if any, in `code`.
  const inner = Number(error.code) >= 400 && Number(error.code) < 600 ? Number(error.code) : undefined
  const message = [given ?? response.text, upstream].filter((text) => typeof text === 'string').join(' ')
  const codes = [error.code, error.type, error.error_code, error.status, error.param].filter(Boolean).join(' ')
  return {
    status: response.status < 300 ? (inner ?? response.status) : response.status,
    message,
    codes,
    said: `${codes} ${message.slice(0, 300)}`,
    text: response.text,
    retryAfter: retryAfterOf(response),
  }
}

/** The fields that an error of no known kind may be refusing. */
function refusedFields({ status, codes, message }: ServerError): Remedy[] {
  const said = `${codes} ${message}`
  // Local servers and gateways report a field that they lack as their own failure.
  const isRefusal =
    status === 400 || status === 422 || (status >= 500 && /(un|not )support|not implemented|must alternate/i.test(said))
  return OPTIONAL.flatMap(([drop, name]) => (isRefusal && name.test(said) ? { drop } : []))
}

/** The errors that all servers share. */
function diagnose({ status, codes, said }: ServerError, advice: Advice): (Diagnosis & { denied?: 'key' }) | undefined {
  const isClientError = status < 500 && status !== 429
  if (isClientError && ![401, 402, 404].includes(status) && FILTER.test(said)) return FILTERED
  if (status === 402 || NO_CREDIT_CODE.test(codes) || (status < 500 && NO_CREDIT_MESSAGE.test(said))) return NO_CREDIT
  if (status === 413 || (status === 429 ? /request too large/i : OVERFLOW).test(said)) {
    const cure = 'Shorten the row, or use a model with a longer context.'
    return { kind: 'row', problem: "the prompt overflows the model's context", cure }
  }
  if (status === 401 || (isClientError && WRONG_KEY.test(said)) || (status === 403 && NO_PERMISSION.test(said))) {
    const problem = advice.checkKey ? 'the key was refused' : 'the server wants a key'
    return { kind: 'fatal', problem, cure: advice.checkKey ?? advice.setKey ?? '', denied: 'key' }
  }
  if (status === 404 || status === 405 || (isClientError && UNKNOWN_MODEL.test(said))) {
    return { kind: 'fatal', problem: 'the model or the URL is unknown', cure: advice.checkName }
  }
  if (status === 407) {
    return { kind: 'fatal', problem: 'the proxy wants credentials', cure: "Put them in the proxy's URL." }
  }
  return status === 429 ? RATE_LIMITED : undefined
}

/** Decides what a server's error means for this verdict and for the calls after it. */
export function classify(error: ServerError, advice: Advice): Fault {
  const { status, message, retryAfter } = error
  const fault = ({ kind, problem, cure }: Diagnosis, details: Fault['details']): Fault =>
    new Fault(kind, `${problem} (HTTP ${status})`, { detail: message, cure, retryAfter, ...details })

  const known: ReturnType<typeof diagnose> =
    QUIRKS.map((quirks) => quirks.diagnose?.(error)).find(Boolean) ?? diagnose(error, advice)
  if (known) return fault(known, { remedies: known.remedy && [known.remedy], denied: known.denied })
  if (status === 403) {
    // A firewall or a guardrail may object to one row's text alone.
    const cure = `It may object to this row's text. If not: ${advice.checkKey ?? advice.setKey}`
    return fault({ kind: 'row', problem: 'the request was forbidden', cure }, { denied: 'unexplained' })
  }
  const unknown: Diagnosis =
    status < 300 || status === 408 || status === 409 || status >= 500
      ? { kind: 'transient', problem: 'the server failed', cure: 'Run again once it is well.' }
      : {
          kind: 'row',
          problem: 'the request was refused',
          cure: 'Check "parameters", or run `npx expect-judge doctor`.',
        }
  return fault(unknown, { remedies: refusedFields(error) })
}
