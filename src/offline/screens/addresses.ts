import { anyOf } from '../lexicon/list.ts'
import { type Detector, isOtherNumber } from './detector.ts'

const NAME = "\\p{Lu}[\\p{L}'.-]{0,24}"
const NAMES = `(?:(?:${NAME}|\\d{1,3}(?:st|nd|rd|th)) ){1,4}`
const HOUSE = '\\d{1,6}[A-Za-z]?(?:[/-]\\d{1,4})?'
const STREET = anyOf(`Street St Road Rd Avenue Ave Boulevard Blvd Lane Ln Terrace Crescent Parkway Pkwy
  Drive Dr Court Ct Place Pl Square Sq Way Close Highway Hwy Circle Cir Trail Gardens Grove Row Walk
  Mews Alley Plaza Loop Pike Turnpike Quay Parade Heights Ridge Crossing Hill Broadway Expressway Freeway Marg Nagar`)
const STREET_FIRST =
  anyOf(`[Rr]ue Avenue avenue [Bb]oulevard [Cc]hemin [Aa]llée [Ii]mpasse [Qq]uai Via Viale Vicolo Piazza Corso Strada Calle
  Carrer Avenida Avda\\. Av\\. Paseo Plaza Camino Rua Travessa Praça Largo ul\\. Ulica Jalan Jl\\.`)
const STREET_ENDING =
  anyOf(`stra(?:ss|ß)e str\\. weg gasse platz allee damm straat laan gracht plein gatan vägen gata (?<!Bri|Rene)gade vej veien vegen
  katu ntie kuja utca stræti`)
const STREET_LAST = anyOf('Stra(?:ss|ß)e Str\\. Weg Platz Allee utca út u\\. Caddesi Sokak')
const PARTICLE = anyOf("de del della di da do dos das du des la le les los las d'\\p{L}{1,20}")

/** A number before a name may be a count or a year: "the top 10 Wall Street banks", "the 1969 Abbey Road album". */
const isHouseNumber = (value: string, before: string, after: string): boolean =>
  !isOtherNumber(before) &&
  !/\b(?:top|first|last|all) $/i.test(before) &&
  !/^\d+ (?:Minute|Min|Hour|Day)s? \w+$/.test(value) &&
  !/ (?:Google|Hard|Flash|USB|Disk|Wheel) Drive$/.test(value) &&
  !(/^(?:1[89]|20)\d\d /.test(value) && !/^(?:,|\n)/.test(after) && /\b(?:the|in|since|by|of|a) $/i.test(before))

const address = (source: string, flags = '', confirm: Detector['confirm'] = isHouseNumber): Detector => ({
  kind: 'a street address',
  pattern: new RegExp(`(?<![\\p{L}\\d.,:$£€-])(?:${source})(?![\\p{L}\\d])`, `gu${flags}`),
  confirm,
})

/** "3 miles down the road" is no address. */
const hasNoProse = (value: string): boolean =>
  !/ (?:the|a|an|of|on|in|to|by|and|or|for|per|miles?|km|minutes?|hours?|new|main road|lanes?|way|major|different)(?= )/i.test(
    value,
  )

/** Street addresses, in the forms of English, of the larger European languages and of Japan. */
export const ADDRESS_DETECTORS: Detector[] = [
  address(`${HOUSE},? ${NAMES}${STREET}`),
  address(
    `${HOUSE} (?:[a-z]{2,20} ){1,3}${anyOf('street road avenue boulevard lane crescent terrace st rd ave blvd')}(?=[,.\\n]|$| (?:in|apt|suite) )`,
    'i',
    hasNoProse,
  ),
  address(
    `${HOUSE},? ${STREET_FIRST} (?:${PARTICLE} ){0,2}${NAME}|${STREET_FIRST} (?:(?:${PARTICLE}|${NAME}) ){0,4}${NAME},? (?:n[º°.] ?)?\\d{1,3}[a-z]?`,
  ),
  address(`(?:\\p{Lu}[\\p{L}-]{2,30}${STREET_ENDING}|${NAME} ${STREET_LAST}) \\d{1,3}[a-z]?`),
  address(`\\d{1,2}-\\d{1,2}-\\d{1,2},? (?:${NAME},? ){1,3}\\p{Lu}\\p{L}{2,20}-(?:ku|shi|cho)`),
  address(`(?:P\\.? ?O\\.? Box|Postfach|PSC \\d{1,5},? Box|Unit \\d{1,5},? Box) \\d{1,6}|[ADF]PO A[AEP] \\d{5}`, 'i'),
  address(
    `${HOUSE} [^\\n!?]{3,45}[,\\n ][^\\p{L}\\d]{0,5}(?:[Aa]pt|[Aa]partment|[Ss]uite|Ste|Flat)\\.? #?\\d{1,5}[A-Z]?`,
    '',
    (value) => !/\b(?:the|and|is|for|with|in|of)\b/.test(value),
  ),
  address(`${HOUSE} (?:${NAMES})?${NAME},\\s(?:${NAME} ){0,2}${NAME},? [A-Z]{2},? \\d{5}`),
  address(
    `[A-Z]{1,2}\\d[A-Z\\d]? \\d[ABD-HJLNP-UW-Z]{2}|[ABCEGHJ-NPRSTVXY]\\d[A-Z] \\d[A-Z]\\d`,
    '',
    (value) => !/[GMT]B$/.test(value),
  ),
  {
    kind: 'a street address',
    pattern:
      /\b(?:[Aa]ddress(?: is|:)|(?:[Ll]ives?|[Ll]iving|[Rr]esides?|[Rr]esiding) (?:at|on))[:\s*]{1,8}(?<value>\d{1,6}[A-Za-z]?,? (?:\d{1,5} )?\p{L}[\p{L}.]{1,24}|(?:\p{Lu}[\p{L}.]{1,24} ){1,3}\d{1,4}\b)/gu,
    confirm: (value, before) =>
      !/\b(?:ip|mac|memory|web|mail) ?$/i.test(before.replace(/address.*$/is, '')) &&
      !/^\d+ (?:bits?|bytes?|char|digits|dollars|[ap]\.?m\b)/.test(value),
  },
]
