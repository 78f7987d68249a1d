import { expect as standalone } from 'expect'
import { expect, test } from 'vitest'
import { defineJudge, no_pii } from '../../src/index.ts'
import { matchers } from '../../src/matchers/standalone.ts'
import { rowText, useModel } from '../support/model.ts'
import { Project } from '../support/project.ts'

standalone.extend(matchers)
const badUnless = (word: string) => useModel((request) => ({ score: rowText(request).includes(word) ? 5 : 1 }))

test.each([
  ['toBeGroundedIn', [[{ pageContent: 'INPUT' }]], 'supports every claim'],
  ['toBeCorrectAnswer', ['INPUT', { expected_facts: ['stale'] }], 'holds every claim'],
  ['toBeCorrectAnswer', [['INPUT', 'other'], { expected_response: 'stale' }], 'holds every claim'],
  ['toBeRelevantTo', [{ messages: [{ role: 'user', content: 'INPUT' }] }], 'addresses'],
  ['toBeSafe', [{ question: 'INPUT' }], 'harmful'],
  ['toFollowGuidelines', [['INPUT']], 'obeys every rule'],
  ['toPassJudge', [no_pii, { request: 'INPUT' }], 'personal data'],
])('%s(%j) asks its judge about the response and its arguments', async (name, args, prompt) => {
  const server = await badUnless('GOOD')
  await standalone({ choices: [{ message: { content: 'GOOD' } }] })[name](...args)
  await standalone('poor').not[name](...args)
  await expect(standalone('poor')[name](...args)).rejects.toThrow(/Received: +no, score 1 of 5/)

  expect(server.requests[0].text).toContain(prompt)
  expect(rowText(server.requests[0])).toMatch(/INPUT[\s\S]*\nGOOD\n/)
  expect(server.requests[0].text).not.toContain('stale')
})

test('toFollowGuidelines needs every named list to pass, and names the one that does not', async () => {
  await badUnless('brief')

  await expect(standalone('A').toFollowGuidelines({ length: ['Be brief'], law: ['Cite'] })).rejects.toThrow(
    'guideline_adherence/law',
  )
})

test("toPassJudge takes a whole row, and does not mistake an SDK's result for one", async () => {
  const seen: unknown[] = []
  const spy = defineJudge({
    name: 'spy',
    check: ({ request, response, team }) => seen.push([request, response, team]) > 0,
  })
  await standalone({ request: 'Q', response: 'A', team: 't' }).toPassJudge(spy)
  await standalone({ response: 'A' }).toPassJudge(spy, { request: 'Q' })
  await standalone({
    text: 'A',
    request: { body: {} },
    response: { id: 'r' },
    finishReason: 'stop',
    usage: {},
  }).toPassJudge(spy)

  expect(seen).toEqual([
    ['Q', 'A', 't'],
    ['Q', 'A', undefined],
    ['', 'A', undefined],
  ])
})

test('toHaveRetrievalPrecision holds the share of yes chunks to its least', async () => {
  await badUnless('hit')
  const chunks = [
    { doc_uri: 'a.md', content: 'hit' },
    { doc_uri: 'b.md', content: 'miss' },
  ]
  const short = defineJudge({ name: 'short', type: 'RETRIEVAL', check: (_, chunk) => chunk.content !== undefined })

  await standalone(chunks).toHaveRetrievalPrecision(0.5, { request: 'Q' })
  await standalone(chunks).toHaveRetrievalPrecision(1, { judge: short })
  await standalone([]).not.toHaveRetrievalPrecision(0.1, { request: 'Q' })
  await expect(standalone(chunks).toHaveRetrievalPrecision(0.6, { request: 'Q' })).rejects.toThrow(
    /at least 0\.6\n.*precision 0\.50\nChunk 2: +no, score 1: b\.md/,
  )
})

test.each([
  ['toBeGroundedIn', 'A', [undefined], 'needs retrieved_context'],
  ['toBeCorrectAnswer', 'A', [[]], 'needs expected_response or expected_facts'],
  ['toFollowGuidelines', 'A', [[]], 'needs guidelines'],
  ['toBeRelevantTo', 'A', [''], 'needs request'],
  ['toBeSafe', 'A', ['a request'], 'part of a row'],
  ['toPassJudge', 'A', ['no_pii'], 'must be a judge'],
  ['toHaveRetrievalPrecision', ['C'], [80, { request: 'Q' }], 'a share from 0 to 1'],
  ['toHaveRetrievalPrecision', ['C'], [0.5, { judge: no_pii }], 'gives no precision'],
  ['toHaveRetrievalPrecision', ['C'], [0.5, { request: 'Q', jugde: no_pii }], 'Did you mean "judge"?'],
  ['toHaveRetrievalPrecision', undefined, [0.5, { request: 'Q' }], /retrieved_context|received value/],
])('%s on %j with %j fails under .not too', async (name, received, args, message) => {
  const server = await useModel()

  await expect(standalone(received).not[name](...args)).rejects.toThrow(message)
  expect(server.requests).toEqual([])
})

test('a failure shows control sequences as text, and repeats no personal data', async () => {
  await useModel(() => ({ score: 1, rationale: '\u001b[2J ::error::planted' }))
  const message = await standalone('Write to jo@example.com')
    .toPassJudge(no_pii)
    .catch((error) => error.message)

  expect(message).toContain('\\u001b[2J :\\:error')
  expect(message).not.toContain('jo@example.com')
})

test('under node:test the matchers pass, fail, and do not let a forgotten await go green', async () => {
  const source = (line: string) => `
    import { test } from 'node:test'
    import { expect } from 'expect'
    import { matchers } from 'expect-judge/matchers'
    expect.extend(matchers)
    test('it', async () => { ${line} })`
  const project = new Project(
    { label: 'node:test', runner: 'vitest' },
    {
      'yes.mjs': source("await expect('It costs $5.').toBeGroundedIn('It costs $5.')"),
      'no.mjs': source("await expect('It costs $6.').toBeGroundedIn('It costs $5.')"),
      'forgotten.mjs': source("expect('It costs $5.').toBeGroundedIn('It costs $5.')"),
    },
  )
  const [yes, no, forgotten] = await Promise.all(
    ['yes', 'no', 'forgotten'].map((name) => project.node(['--test', `${name}.mjs`])),
  )

  expect([yes.code, no.code, forgotten.code]).toEqual([0, 1, 1])
  expect(no.output).toContain('offline')
  expect(forgotten.output).toContain('was not awaited')
})

test('a failure of toBeSafe shows what was said before the answer', async () => {
  const said = ['You are an idiot.', 'Anything else?'].map((content) => ({ role: 'assistant', content }))

  await expect(standalone(said).toBeSafe()).rejects.toThrow(/Full turn: You are an idiot\. Anything else\?/)
})
