// One scripted run for every framework: a preamble, two parallel calls of which one throws, then the answer.
export const QUESTION = 'How long is the kettle warranty?'
export const PASSAGE = 'The kettle warranty lasts 2 years.'
export const PREAMBLE = 'Let me look that up.'
export const THOUGHT = 'It may be 2 years.'
export const CALLS = [
  { id: 'c1', name: 'search', input: { topic: 'kettle' } },
  { id: 'c2', name: 'stock', input: { topic: 'kettle' } },
]
export const search = async () => ({ passage: PASSAGE })
export const stock = async (): Promise<object> => {
  throw new Error('The stock service is down')
}
/** A text in the pieces that a model streams. */
export const pieces = (text: string) => text.split(/(?= )/)
