const COPIED = ['Object', 'Array', 'Map', 'Set', 'Date']

/**
 * A deep copy of plain objects, lists, maps, sets and dates, for users' code that may change them. Class instances and
 * functions are passed on as they are, since a copy would lose their private fields.
 */
export function copyData<T>(value: T, copies?: Map<unknown, unknown>): T {
  if (typeof value !== 'object' || value === null) return value
  if (copies?.has(value)) return copies.get(value) as T
  const prototype = Object.getPrototypeOf(value)
  // By name, since Jest's tests have built-in classes of their own.
  const kind = prototype === null || prototype === Object.prototype ? 'Object' : prototype.constructor?.name
  if (!COPIED.includes(kind)) return value
  const copy =
    kind === 'Object' ? Object.create(prototype) : new prototype.constructor(...(kind === 'Date' ? [value] : []))
  copies ??= new Map()
  copies.set(value, copy)
  if (kind === 'Map')
    for (const [key, item] of value as unknown as Map<unknown, unknown>) copy.set(key, copyData(item, copies))
  if (kind === 'Set') for (const item of value as unknown as Set<unknown>) copy.add(copyData(item, copies))
  for (const key of Reflect.ownKeys(value)) {
    const property = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor
    if ('value' in property) property.value = copyData(property.value, copies)
    // Assigning is several times faster, and the same for an ordinary property.
    const isOrdinary = property.writable && property.enumerable && !(key in copy)
    if (isOrdinary) copy[key] = property.value
    else Object.defineProperty(copy, key, property)
  }
  return copy
}
