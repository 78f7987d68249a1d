// Not in checks.ts, which loads packages, so that the report's page can import it.

/** An object whose fields are not known yet. */
export type Fields = Record<string, unknown>

/** An object with named fields: not null, and not a list. */
export function isRecord(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** The fields of an object, and none for anything else. */
export function fieldsOf(value: unknown): Fields {
  return isRecord(value) ? value : {}
}

/** The built-in kind of a value, such as `Map`. Unlike `instanceof`, it holds across Jest's realms. */
export function kindOf(value: unknown): string {
  const tag = Object.prototype.toString.call(value)
  // The usual case needs no new string.
  return tag === '[object Object]' ? 'Object' : tag.slice(8, -1)
}
