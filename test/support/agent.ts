/** A call, as our own form lists it. */
export const call = (name: string, args: unknown = {}, more = {}) => ({ name, arguments: args, ...more })

export const user = (content: string) => ({ role: 'user', content })
export const assistant = (content: string) => ({ role: 'assistant', content })

/** A call and its result, as Chat Completions has them. */
export const exchange = (name: string, args: object | string, result: string) => [
  {
    role: 'assistant',
    content: null,
    tool_calls: [
      {
        id: 'c',
        type: 'function',
        function: { name, arguments: typeof args === 'string' ? args : JSON.stringify(args) },
      },
    ],
  },
  { role: 'tool', tool_call_id: 'c', content: result },
]
