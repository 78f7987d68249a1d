import { isUtf8 } from 'node:buffer'
import type { SchemaElement } from 'hyparquet'

/** Turns a stored value into the one that JSON would have for it. */
export type Convert = (stored: never) => unknown

const NANOS = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n }
const SECOND = 1_000_000_000n
const DAY = 86_400n * SECOND
const JULIAN_DAY_OF_1970 = 2_440_588n

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)

/** A number, or its digits as text where a number would lose some. */
export function integer(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
}

/** Old writers do not mark text as such. Other bytes become Base64. */
export function binary(bytes: Uint8Array): string {
  return bufferOf(bytes).toString(isUtf8(bytes) ? 'utf8' : 'base64')
}

function decimal(stored: number | bigint | Uint8Array, scale: number): number | string {
  const whole =
    typeof stored === 'object'
      ? BigInt.asIntN(stored.length * 8, BigInt(`0x0${bufferOf(stored).toString('hex')}`))
      : BigInt(stored)
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, '0')
  const point = digits.length - scale
  const text = `${whole < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, '')
  return String(Number(text)) === text && Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER ? Number(text) : text
}

/** The shortest number that is the same 32-bit float: 0.1, not 0.10000000149011612. */
function float(stored: number): number {
  for (let digits = 1; digits < 10; digits++) {
    const short = Number(stored.toPrecision(digits))
    if (Math.fround(short) === stored) return short
  }
  return stored
}

/** ISO text with no zone, and with as many decimals as the time needs. */
function timestamp(nanos: bigint): string {
  const fraction = ((nanos % SECOND) + SECOND) % SECOND
  const date = new Date(Number((nanos - fraction) / NANOS.MILLIS))
  if (Number.isNaN(date.getTime())) return nanos < 0n ? '-infinity' : 'infinity'
  return date.toISOString().slice(0, -5) + `.${String(fraction).padStart(9, '0')}`.replace(/\.?0*$/, '')
}

function interval(bytes: Uint8Array): string {
  const [months, days, ms = 0] = [0, 4, 8].map((offset) => bufferOf(bytes).readUInt32LE(offset))
  return `P${months}M${days}DT${ms / 1000}S`
}

/**
 * How to convert the types that the library would round or refuse, or give as a `Date`. It reads these as they are
 * stored, and the other types by itself.
 */
export function converterOf(element: SchemaElement): Convert | undefined {
  const { type, logical_type: logical, converted_type: converted } = element
  const [kind, oldUnit] = logical ? [logical.type] : (converted?.split('_') ?? [])
  const unit = NANOS[(logical && 'unit' in logical ? logical.unit : oldUnit) as keyof typeof NANOS]
  const zone = logical?.type === 'TIMESTAMP' && !logical.isAdjustedToUTC ? '' : 'Z'
  if (kind === 'DECIMAL') {
    const scale = (logical?.type === 'DECIMAL' ? logical.scale : element.scale) ?? 0
    if (scale < 0 || scale > 1000) throw new Error('a decimal has no valid scale')
    return (stored) => decimal(stored, scale)
  }
  if (kind === 'DATE') return (days: number) => timestamp(BigInt(days) * DAY).split('T')[0]
  if (kind === 'TIME') return (stored: bigint) => timestamp(BigInt(stored) * unit).split('T')[1]
  if (kind === 'TIMESTAMP') return (stored: bigint) => timestamp(stored * unit).replace(/(?<=\d)$/, zone)
  // Spark's timestamps: a Julian day, and the nanoseconds into it.
  if (type === 'INT96')
    return (stored: bigint) =>
      `${timestamp(((stored >> 64n) - JULIAN_DAY_OF_1970) * DAY + BigInt.asUintN(64, stored))}Z`
  if (kind === 'INTERVAL') return interval
  return type === 'FLOAT' ? float : undefined
}
