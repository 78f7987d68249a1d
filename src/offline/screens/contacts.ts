import { isIPv4, isIPv6 } from 'node:net'
import { digitsOf } from './checksums.ts'
import { type Detector, isOtherNumber } from './detector.ts'

const PHONE_WORD =
  /\b(?:(?:tele|cell)?phone|tel|mobile|cell|fax|call(?:ed|ing)?|dial|ring|text|sms|whatsapp|hotline|landline|reach(?:ed)?|contact(?:ed)?|(?:my|his|her|their) number)\b[^.!?\d]{0,30}$|\btel\. ?$/i
const DATE =
  /^(?:(?:19|20)\d\d[-./ ]\d\d?[-./ ]\d\d?|\d\d?[-./ ]\d\d?[-./ ](?:19|20)?\d\d)(?: \d\d?)?$|^(?:(?:1\d|20)\d\d[- /]{0,3}){2,4}$/
const HOURS = /^[012]?\d\.[0-5]\d ?- ?[012]?\d\.[0-5]\d$/
const AMOUNT = /^[1-9]\d{0,2}(?:([ .])\d{3})(?:\1\d{3})+$|^\d+\.\d+$/
const MEASURE = /^ ?(?:%|[$£€]|(?:usd|eur|gbp|dollars|euros|km|kg|bytes|people|units|times|ms)\b)/i

/** Groupings that are hardly ever anything but a phone number. */
const PHONE_SHAPES = [
  /^(?:1[ .-]|001[ .-])?(?:\(\d{3}\) ?|\d{3}[ .-])\d{3}[ .-]\d{4}$/,
  /^\(\d{2,5}\)[ -]?\d{2,5}(?:[ .-]?\d{2,4}){1,3}$/,
  /^0\d{1,4}(?:[ ./-]{1,3}\d{2,8}){1,5}$/,
  /^0[1-9]\d{8,9}$/,
  /^\d{2,3}([ -])\d{2,3}\1\d\d\1\d\d$/,
  /^[6-9]\d{4}[ -]\d{5}$/,
  /^1[3-9]\d[ -]\d{4}[ -]\d{4}$/,
]

function isPhoneNumber(value: string, before: string, after: string): boolean {
  const digits = digitsOf(value).length
  if (digits < 7 || digits > 15 || MEASURE.test(after)) return false
  if (value.startsWith('+')) return digits >= 8 && !/^\+\d{1,4}\.\d+$/.test(value.replace(/^\+\d\d?\.(?=\d{9})/, '+'))
  if (DATE.test(value) || HOURS.test(value) || isIPv4(value) || isOtherNumber(before)) return false
  if (PHONE_WORD.test(before) || /^[ (-]{1,3}(?:office|home|work|mobile|fax|cell)\b/i.test(after))
    return !/^\d+\.\d\d?$/.test(value)
  if (/^(?:\d\d-){3}\d\d$/.test(value)) return true
  return digits >= 9 && !AMOUNT.test(value) && PHONE_SHAPES.some((shape) => shape.test(value))
}

/**
 * Addresses that point to no person: loopback, private, link-local and multicast ones, netmasks, whole networks, and
 * the well-known public name servers.
 */
const NOBODYS =
  /^(?:0|10|127|169\.254|172\.(?:1[6-9]|2\d|3[01])|192\.168|22[4-9]|2[3-5]\d)\.|\.0\.0$|^(?:8\.8\.[48]\.[48]|1\.[01]\.[01]\.1|9\.9\.9\.9|208\.67\.22[02]\.22[02])$/

/** Software whose versions have four parts. */
const PRODUCT = /\b(?:chrome|chromium|edge|firefox|safari|opera|windows|android|ios|driver|sdk|v)[ /]$/i

/** Mailboxes that nobody reads, and the stand-ins of a form or a manual. */
const NO_MAILBOX =
  /^(?:git|no-?_?reply|do-?_?not-?_?reply|mailer-daemon)@|^(?:you|your[._-]?(?:name|e?mail)|name|user(?:name)?|e?mail|someone|example|test|first(?:name)?\.last(?:name)?)@(?:example|(?:your-?)?(?:domain|company))\.[a-z]+$/i

/** E-mail addresses, phone numbers and network addresses. */
export const CONTACT_DETECTORS: Detector[] = [
  {
    kind: 'an e-mail address',
    pattern: /(?<![\p{L}\d._%+-])[\p{L}\d._%+-]{1,64}@(?:[\p{L}\d-]{1,63}\.){1,6}\p{L}{2,24}/gu,
    confirm: (value, _, after) =>
      !NO_MAILBOX.test(value) && !/\.(?:png|jpe?g|gif|svg|webp|js|css)$/i.test(value) && !/^:\w/.test(after),
  },
  {
    kind: 'an e-mail address',
    pattern:
      /(?<![\w.])[\w.]{1,40}(?: ?[[(]at[\])] ?[\w-]{1,40}(?:\.| ?[[(]dot[\])] ?| dot )| at [\w-]{1,40} dot )[a-z]{2,10}\b/gi,
  },
  {
    kind: 'an IP address',
    pattern: /(?<![\w.])(?:\d{1,3}\.){3}\d{1,3}(?!\w|\.\d)/g,
    confirm: (value, before) =>
      isIPv4(value) &&
      !NOBODYS.test(value) &&
      !PRODUCT.test(before) &&
      !isOtherNumber(before) &&
      !(/^\d\.\d\d?\./.test(value) && /\b(?:version|upgrade|update|release)\w{0,2} [^.]{0,20}$/i.test(before)),
  },
  {
    kind: 'an IP address',
    pattern: /(?<![\w:])[\da-f]{1,4}(?::[\da-f]{0,4}){2,7}(?![\w:])/gi,
    confirm: (value) => isIPv6(value) && value.length >= 10 && /\d/.test(value) && !/^f[c-f]/i.test(value),
  },
  {
    kind: "a device's hardware address",
    pattern: /(?<![\w:-])[\da-f]{2}([:-])(?:[\da-f]{2}\1){4}[\da-f]{2}(?![\w:-])/gi,
  },
  {
    kind: 'a phone number',
    pattern:
      /(?<![\w+/=-]|\d[ .,:])(?:\+ ?|\(\+?)?\d(?:(?:[ ./-]|\) ?-?| ?\(| [/-] )?\d){6,18}(?=x\d|\b(?![.,:-]\d|-\w))/g,
    confirm: (value, before, after) => isPhoneNumber(value.replace(/^\((?=\+|[^)]*$)/, ''), before, after),
  },
  {
    // After another number, such as a postcode, only a phone number's own punctuation shows where it starts.
    kind: 'a phone number',
    pattern:
      /(?<=\d[ ,]{1,2})(?:\d{3}([.-])\d{3}\1\d{4}|\(\d{3}\) ?\d{3}[ .-]\d{4}|\+\d(?:[ .-]?\d){7,14}|(?<=\b\d{5} )\d{3} \d{3} \d{4}|0[1-9]\d{1,3} \d{3,4} ?\d{3,4})(?![\w-]|[ .]\d{3})/g,
    confirm: (_, before, after) => !MEASURE.test(after) && !/\b\d{2,4} \d{2,4} $/.test(before),
  },
  {
    kind: 'a phone number',
    pattern:
      /\b(?:(?:zero|oh|one|two|three|four|five|six|seven|eight|nine)[ ,-]{1,2}){6,14}(?:zero|one|two|three|four|five|six|seven|eight|nine)\b/gi,
    confirm: (_, before) => PHONE_WORD.test(before),
  },
]
