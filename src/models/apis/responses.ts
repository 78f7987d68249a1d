import { type Api, fields, listOf, readUsage, textOf } from './api.ts'

/** OpenAI's Responses API, for the models that take nothing else. */
export const responses: Api = {
  path: (base) => `${base}/responses`,
  body(model, messages, { response_format, max_tokens, max_completion_tokens, reasoning_effort, verbosity, ...rest }) {
    const { json_schema, ...kind } = fields(response_format)
    const format = response_format ? { ...kind, ...fields(json_schema) } : undefined
    return {
      // Unlike chat completions, it keeps the graded text unless told otherwise.
      store: false,
      max_output_tokens: max_completion_tokens ?? max_tokens,
      reasoning: reasoning_effort && { effort: reasoning_effort },
      ...rest,
      text: format || verbosity || rest.text ? { format, verbosity, ...fields(rest.text) } : undefined,
      model,
      input: messages,
    }
  },
  read(body) {
    if (!Array.isArray(body.output)) return undefined
    const items = listOf(body.output)
    // A model may comment on its work before it answers.
    const parts = listOf(items.findLast((item) => item.type === 'message')?.content)
    return {
      content: parts.map((part) => (part.type === 'output_text' && textOf(part.text)) || '').join(''),
      finishReason:
        body.status === 'incomplete' ? (textOf(fields(body.incomplete_details).reason) ?? 'length') : 'stop',
      refusal: textOf(parts.find((part) => part.type === 'refusal')?.refusal),
      reasoned: items.some((item) => item.type === 'reasoning'),
      usage: readUsage(body.usage),
    }
  },
}
