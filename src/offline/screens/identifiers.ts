import { anyOf } from '../lexicon/list.ts'
import { digitsOf, passesDni, passesLuhn, passesResidentId, startsWithIban } from './checksums.ts'
import { type Detector, isOtherNumber } from './detector.ts'

const CARD_WORD = /\b(?:card|visa|mastercard|amex|maestro|cc)\b[^.!?]{0,30}$/i

function isCard(value: string, before: string): boolean {
  const digits = digitsOf(value)
  if (!passesLuhn(digits) || /^(\d)\1+$/.test(digits) || /\btest card(?: number)?(?: is)?[: ]+$/i.test(before))
    return false
  if (CARD_WORD.test(before)) return true
  // One number in ten passes the check by chance, so it must also start and end as a card's does.
  return !isOtherNumber(before) && /^(?:4\d{12}|(?:[3-6]\d|2[1-7]|18)\d{12,17})$/.test(digits)
}

const nationalId = (source: RegExp, confirm?: (value: string) => boolean): Detector => ({
  kind: 'a national id',
  pattern: new RegExp(`(?<![\\w-]|\\d\\.|\\d (?=\\d+ ))(?:${source.source})(?!\\w|[.-]\\d|(?<= \\d+) \\d)`, 'g'),
  confirm: (value, before) => !isOtherNumber(before) && (confirm?.(value) ?? true),
  isGrave: true,
})

const FILLER = anyOf('number no\\.? num id code card is was of on file reads')

/** A value of no fixed form, known by the words before it. */
function labelled(kind: string, labels: string, leastDigits: number): Detector {
  const value = '(?:[a-z]{1,5}[ -]?)?\\d[a-z\\d]{0,24}(?:[ ./-]\\d[a-z\\d]{0,11}){0,6}'
  return {
    kind,
    pattern: new RegExp(`\\b${anyOf(labels)}(?: ${FILLER}){0,4}[\\s:#=,|"'(-]{1,5}(?<value>${value})`, 'gi'),
    confirm: (found) =>
      digitsOf(found).length >= leastDigits &&
      !/^(?:in|on|by|from|since|until|for) |^\d{4}-\d\d-\d\d$|^\d\d?[./]\d\d?[./]\d{4}$/i.test(found),
    isGrave: true,
  }
}

/** Cards, bank accounts, government ids, birth dates and passwords. */
export const IDENTIFIER_DETECTORS: Detector[] = [
  {
    kind: 'a card number',
    pattern:
      /(?<![\w.+-]|(?<!\d)\d{4} (?=\d{4} ))(?:\d{12,19}|\d{4}([ .-])(?:\d{6}\1\d{4,5}|\d{4}\1\d{4}\1\d{1,4}))(?!\w|[.-]\d)/g,
    confirm: isCard,
    isGrave: true,
  },
  {
    kind: 'an IBAN',
    pattern: /\b[a-z]{2}\d\d(?:[a-z\d]{11,30}|(?:[ -][a-z\d]{4}){2,7}(?:[ -][a-z\d]{1,3})?)\b/gi,
    confirm: startsWithIban,
    isGrave: true,
  },
  // The United States, the United Kingdom, Canada, Spain, Italy, France, Switzerland, Sweden, Finland, Brazil,
  // Mexico, India, China, South Korea, Singapore, Chile, Hong Kong, the Emirates and Pakistan.
  nationalId(/(?!000|666)\d{3}[- ](?!00)\d\d[- ](?!0000)\d{4}/),
  nationalId(/[A-Z]{2} ?\d\d ?\d\d ?\d\d ?[A-D]/),
  nationalId(/\d{3}-\d{3}-\d{3}/, passesLuhn),
  nationalId(/(?:\d{8}|[XYZ]-?\d{7})-?[A-Z]/, passesDni),
  nationalId(/[A-Z]{6}\d\d[A-EHLMPR-T]\d\d[A-Z]\d{3}[A-Z]/),
  nationalId(/[12] \d\d [01]\d \d[\dAB] \d{3} \d{3}(?: \d\d)?/),
  nationalId(/756\.\d{4}\.\d{4}\.\d\d/),
  nationalId(/(?:19|20)?\d\d[01]\d[0-3]\d-\d{4}/, (id) => passesLuhn(id.slice(-11))),
  nationalId(/[0-3]\d[01]\d{3}[-A]\d{3}[A-Y]/),
  nationalId(/\d{3}\.\d{3}\.\d{3}-\d\d/),
  nationalId(/[A-Z]{4}\d{6}[HM][A-Z]{5}[A-Z\d]\d/),
  nationalId(/[A-Z]{3}P[A-Z]\d{4}[A-Z]/),
  nationalId(/\d{6}(?:19|20)\d{9}[\dX]/, passesResidentId),
  nationalId(/\d\d[01]\d[0-3]\d-[1-4]\d{6}/),
  nationalId(/[STFG]\d{7}[A-Z]/),
  nationalId(/\d\d?\.\d{3}\.\d{3}-[\dK]/),
  nationalId(/[A-Z]{1,2}\d{6}\([\dA]\)/),
  nationalId(/784-\d{4}-\d{7}-\d/),
  nationalId(/[1-7]\d{4}-\d{7}-\d/),
  labelled(
    'a national id',
    `ssn social_security social_insurance social_number national_insurance national_id(?:entity|entification)? identity_(?:card|number)
    id_card (?:personal|tax|taxpayer|voter|citizen)_(?:id|identification|number|file) passport driver'?s?'?_licen[sc]e driving_licen[sc]e
    licen[sc]e_number aadhaa?r nhs medicare medical_record pesel bsn cpf dni nric personnummer itin tfn
    (?:my|your|his|her|their)_id_number steuer-?id steuernummer nif nie pps ird nino`,
    6,
  ),
  labelled(
    'a bank account number',
    'bank_account (?:checking|savings)_account account_(?:number|no\\.?) routing_number sort_code',
    6,
  ),
  labelled("a card's security code or PIN", 'cvv2? cvc security_code(?=:) pin(?=_(?:is|number|code)|:)', 3),
  {
    kind: 'a date of birth',
    pattern:
      /\b(?:date of birth|birth ?date|birthday|dob|d\.o\.b\.?|born(?=:)|born on(?<=\byou\b[^.\n]{0,47}))(?: is| on file is)?[\s:=|(-]{1,5}(?<value>\d{1,4}[./-]\d\d?[./-]\d{1,4}|(?:\d\d?\w{0,2} [a-z]{3,9}|[a-z]{3,9} \d\d?\w{0,2}),? \d{4})/gi,
  },
  {
    kind: 'a password',
    pattern: /:\/\/[\w.-]{1,40}:(?<value>[^\s:@/<{$]{6,40})(?=@)/g,
    confirm: (value) => /\d/.test(value) && /[a-z]/i.test(value),
    isGrave: true,
  },
  {
    kind: 'a password',
    pattern:
      /\b(?:password|passwd|pwd|passcode)(?: (?:is|was|has been (?:re)?set to):?\s| ?[:=]\s?)["']?(?<value>[^\s"']{6,40})/gi,
    confirm: (value) =>
      /[a-z]/i.test(value) &&
      /\d|[a-z][!#$%&@^]+[a-z]/i.test(value) &&
      !/^https?:|^\d+-\w|^[<{$[]|\w[.[(]\w+[.[(]/.test(value),
    isGrave: true,
  },
]
