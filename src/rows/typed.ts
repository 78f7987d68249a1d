// A YAML file's `19.90` stays text, since an answer is judged as it was written. A tool's argument needs the number.

const twins = new WeakMap<object, unknown>()

/** Notes the copy of a list or an object in which numbers and booleans have their types. */
export function noteTyped(value: object, typed: unknown): void {
  twins.set(value, typed)
}

/** That copy, or the value itself where it has none. */
export function asTyped(value: unknown): unknown {
  return (typeof value === 'object' && value !== null && twins.get(value)) || value
}
