import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parse, stringify } from 'yaml'
import { parseYaml } from '../../src/files/yaml.ts'
import { captureWarnings, loadFile, withoutIds } from './helpers.ts'

const both = [
  { request: 'q', response: 'a' },
  { request: 'r', response: 'b' },
]

describe('JSON', () => {
  test.each([
    ['columns', '{"request": ["q", "r"], "response": ["a", "b"]}'],
    ['a shuffled index', '{"7": {"request": "q", "response": "a"}, "2": {"request": "r", "response": "b"}}'],
    ['shuffled columns', '{"request": {"7": "q", "2": "r"}, "response": {"2": "b", "7": "a"}}'],
    ['a wrapper', `{"name": "bot", "tags": ["x"], "rows": ${JSON.stringify(both)}}`],
    ['wrapped columns', '{"data": {"question": ["q", "r"], "answer": ["a", "b"]}}'],
    ['a wrapped split', '{"dataframe_split": {"columns": ["request", "response"], "data": [["q", "a"], ["r", "b"]]}}'],
    ['a header row', '[["request", "response"], ["q", "a"], ["r", "b"]]'],
    ['indented lines', both.map((row) => JSON.stringify(row, null, 2)).join('\n')],
    ['appended lists', both.map((row) => JSON.stringify([row])).join('\n')],
    [
      'comments and commas',
      '// Evals\n[{request: "q", "response": "a",}, /* old */ {"request": "r", "response": "b"},]',
    ],
    [
      "Python's spelling",
      "{'request': 'q', 'response': 'a', 'expected_facts': None}\n{'request': 'r', 'response': 'b'}",
    ],
    [
      'NaN and an empty row',
      '{"request": "q", "response": "a", "contexts": NaN}\n{"request": null}\n{"request": "r", "response": "b"}',
    ],
  ])('with %s', (_, text) => {
    expect(withoutIds(loadFile('set.json', text))).toStrictEqual(both)
  })

  test.each([
    '{"001": {"request": "q"}, "b": {"request": "r"}}',
    '{"request": {"001": "q", "b": "r"}, "response": {"001": "a", "b": "b"}}',
    '{"columns": ["request"], "index": ["001", "b"], "data": [["q"], ["r"]]}',
  ])('takes ids from the labels of %s', (text) => {
    expect(loadFile('set.json', text).map((row) => row.request_id)).toEqual(['001', 'b'])
  })

  test.each([
    '{"request": "q", "expected_facts": ["a"]}',
    '{"inputs": {"query": "q"}, "expectations": {"expected_facts": ["a"]}}',
    '{"request": [{"role": "user", "content": "q"}], "expected_facts": ["a"]}',
    `{"request": "q", "expected_facts": "['a']"}`,
  ])('takes the single line %s for one row', (text) => {
    expect(withoutIds(loadFile('set.jsonl', text))).toEqual([{ request: 'q', expected_facts: ['a'] }])
  })

  test('keeps every digit of a long number', () => {
    const [row] = loadFile('set.jsonl', '{"request_id": 12345678901234567891, "request": "q", "response": 4.5}')
    expect(row).toEqual({ request_id: '12345678901234567891', request: 'q', response: '4.5' })
  })

  test.each([
    [
      'a line cut short',
      '{"request": "q"}\n{"request": "r", "response":\n{"request": "s"}\n{"request": "t"}',
      /line 2: this is not valid JSON/,
    ],
    [
      'a line cut inside its text',
      '{"request": "q"}\n{"request": "r\n{"request": "s"}',
      /line 2, column 13: .*no closing quote/,
    ],
    [
      'a missing comma',
      '[\n  {"request": "q"}\n  {"request": "r"}\n]',
      /line 3, column 3: .*a comma or \] should come/,
    ],
    ['a repeated key', '{"request": "q", "request": "r"}', /"request" appears twice/],
    ['a line of text', '{"request": "q"}\nDone.', /line 2, column 1: /],
    [
      'a bad row',
      '[\n{"request": "q"},\n\n{"request": "r", "contexts": [null]}]',
      /line 4 \(row 2\): "retrieved_context", chunk 1/,
    ],
    ['no column names', '[["q", "a"]]', /nothing names their columns/],
    [
      'two lists',
      '{"train": [{"request": "q"}], "test": [{"request": "r"}]}',
      /several lists of rows: "train", "test"/,
    ],
    ['a field beside the rows', '{"prompt": "Be kind", "tests": [{"question": "q"}]}', /"prompt" is next to the rows/],
  ])('with %s is refused', (_, text, message) => {
    expect(() => loadFile('set.json', text)).toThrow(message)
  })
})

describe('YAML', () => {
  test.each([
    ['a list', stringify(both)],
    ['a wrapper', stringify({ name: 'bot', rows: both })],
    ['columns', 'request:\n  - q\n  - r\nresponse: [a, b]'],
    ['documents', '# Evals\n---\nrequest: q\nresponse: a\n---\nrequest: r\nresponse: b\n---\n'],
    ['merged defaults', '- &first {request: q, response: a}\n- <<: *first\n  request: r\n  response: b'],
  ])('with %s, under any extension', (_, text) => {
    for (const name of ['set.YML', 'set.txt', 'set.json', 'set.csv'])
      expect(withoutIds(loadFile(name, text)), name).toEqual(both)
  })

  test('in flow style', () => {
    expect(withoutIds(loadFile('set.yaml', '[{request: q, response: a}, {request: r, response: b}]'))).toEqual(both)
  })

  test.each(['NO', 'True', '001', '1.10', '0x1F', '1e3', '12:30', '2024-01-02', '12345678901234567891'])(
    'keeps %s as written',
    (text) => {
      const [row] = loadFile(
        'set.yaml',
        `%YAML 1.1\n---\n- request_id: ${text}\n  request: q\n  response: ${text}\n  expected_facts:\n  - ${text}`,
      )
      expect(row).toEqual({ request_id: text, request: 'q', response: text, expected_facts: [text] })
    },
  )

  test('warns where a comment may have eaten text', () => {
    const warnings = captureWarnings()
    loadFile('set.yaml', '- request: Why? # a real comment\n  response: Order #12 has left')
    expect(warnings).toEqual([expect.stringMatching(/line 2: YAML takes "#12 has left" for a comment/)])
  })

  test.each([
    ['- request: q\n  response: Note: late', /line 2, column 13: this is not valid YAML.*in quotes/],
    ['- request: q\n  response: a\n  request: r', /line 3: "request" appears twice/],
    ['- request: q\n  response: *Sure*', /line 2: \*Sure\* refers to no earlier anchor/],
    ['- request: q\n  response: !important note', /line 2: YAML takes "!important" for a tag/],
    ['- request: q\n- response: a', /line 2 \(row 2\) has no "request"/],
  ])('%j is refused', (text, message) => {
    expect(() => loadFile('set.yaml', text)).toThrow(message)
  })

  const long = 'word '.repeat(400).trim()
  test('that is parsed in batches shares anchors and keeps its line numbers', () => {
    const rows = `  - request: ${long}\n    guidelines: *rules\n`.repeat(150)
    const text = `rules: &rules [Be kind]\nrows: # all\n${rows}`
    expect(loadFile('set.yaml', text).map((row) => row.guidelines)).toEqual(Array(150).fill(['Be kind']))
    expect(() => loadFile('set.yaml', `${text}  - response: a\n`)).toThrow('line 303 (row 151) has no "request"')
  })

  test('gives in batches what the parser gives at once', () => {
    const text = fc.constantFrom('- a: b\n- c\n', 'key:\n  x', '---\n# no comment', ']', `${long}\n`.repeat(8))
    const rows = fc.array(fc.record({ request: text, facts: fc.array(text, { maxLength: 3 }) }), {
      minLength: 10,
      maxLength: 16,
    })
    const shapes = fc.constantFrom<(list: object[]) => unknown>(
      (list) => list,
      (list) => ({ name: 'bot', set: { rows: list }, last: 'x' }),
      (list) => ({ ...list }),
    )
    const property = fc.property(rows, shapes, fc.boolean(), (list, shape, indentSeq) => {
      const written = stringify(shape(list), { indentSeq, lineWidth: 0 })
      expect(parseYaml(written, 'set.yaml').values).toEqual([parse(written)])
    })
    fc.assert(property, { seed: 1, numRuns: 20 })
  })
})
