import { MONTHS } from '../lexicon/units.ts'

/** A rewrite with a `sign` is tried only on a text that has it, since most texts have few and each pass takes time. */
type Rewrite = [pattern: RegExp, replacement: string, sign?: RegExp]

const BRACKET = /[[(<【†‡\ue200]/
const DIGIT = /\d/
const CITES = /source|reference|citation/i

const SOURCE = '(?:passage|source|doc|document|chunk|context|ref|reference|excerpt)s?'

// Every repeat is bounded, so that no input makes a pattern scan far from each of its positions.
const MARKUP: Rewrite[] = [
  // A footnote's text.
  [/^\[\^?\w{1,20}\]:[^\n]{0,300}/gm, '', BRACKET],
  // A list of sources under its heading.
  [
    /^[#* ]{0,8}(?:sources?|references?|citations?)[:* ]{0,4}\r?\n(?:\r?\n)?(?:(?:[-*•[]|\d{1,2}\.|https?:)[^\n]{0,400}(?:\n|$)){1,30}/gim,
    '',
    CITES,
  ],
  [/[\u200b-\u200d\u2060\ufeff\u00ad]|\r/g, ''],
  [/[\u00a0\u2000-\u200a\u202f\t]/g, ' '],
  [/[‘’ʼ]/g, "'"],
  [/[“”]|``(?!`)|''/g, '"'],
  [/[\u2010-\u2013]/g, '-'],
  [/ {2,}/g, ' '],
  [/^ ?```.{0,30}$/gm, ''],
  [/<\/?(?:p|br|li|ul|ol|div|tr|h[1-6])\b[^<>]{0,80}>|\\n/g, '\n'],
  [/<\/?(?:b|i|u|a|em|strong|span|code|td|th|table)\b[^<>]{0,200}>/g, ' ', BRACKET],
  // A link is a citation where it is a number, stands in brackets of its own or follows the last word.
  [
    / ?\[\[[^[\]\n]{1,80}\]\](?:\([^()\s]{1,400}\))?| ?\((?:(?:see|source|from):? )?(?:\[[^[\]\n]{1,200}\]\([^()\s]{1,400}\)[,; ]{0,2}){1,5}\)/gi,
    '',
    BRACKET,
  ],
  [
    /(?<=[.!?]) \[[^[\]\n]{1,80}\]\([^()\s]{1,400}\)(?=\.?$)|<(sup|cite|ref|source)\b[^<>]{0,200}>[^<>]{0,80}<\/\1>/gm,
    '',
    BRACKET,
  ],
  [/!?\[([^[\]\n]{1,200})\]\([^()\s]{1,400}\)/g, '[$1]', BRACKET],
  [/^ ?(?:[#>]{1,6} ?)?(?:[-+*•] )?\*{0,2}(?:step )?\(?\d{1,2}[.):]\*{0,2} (?=\S)/gim, '', DIGIT],
  [/^ ?(?:>(?! ?[=\d]) ?|• ?|[-+*] )/gm, ''],
  [/^ ?(?:#{1,6} ([^\n]{1,80}?):?|\*\*([^*\n.]{1,60}?):?\*\*:?) ?(?=\n+[^\n])/gm, '$1$2:'],
  [/[*`]|~~|(?<![\p{L}\d])_+|(?<!_)_+(?![\p{L}\d_])/gu, ''],
]

const CITATIONS: Rewrite[] = [
  [
    / ?(?:\[\^?\d{1,3}(?:[,-] ?\d{1,3}){0,9}\^?\]|【[^【】]{0,60}】|[¹²³⁰⁴-⁹]+)|\d(?<=(?:[a-z]{5}|")\d)\d?(?=\.(?: |$))/g,
    '',
  ],
  [new RegExp(` ?[[(](?:see |from )?${SOURCE}(?:[ :#_-]|\\d)[^()[\\]\\n]{0,80}[\\])]`, 'gi'), '', BRACKET],
  // A file or an address, with any page or anchor; a page or a section; an author and a year; a footnote's mark or an id.
  [
    / ?[[(](?:see:? |from |per )?(?:[\w/. -]{1,60}\.(?:mdx?|pdf|txt|html?|docx?|pptx?|xlsx?|csv|json)\b|https?:\/\/)[^()[\]\n]{0,200}[\])]/gi,
    '',
    BRACKET,
  ],
  [
    / ?[[(](?:[^()[\]\n]{1,60}[, ])?(?:pp?\. ?|pages? |section |sec\. ?|chapter |clause |§ ?)\d[\d.,a-z -]{0,12}[\])]/gi,
    '',
    BRACKET,
  ],
  [
    / ?[[(]\p{Lu}[\p{L}-]{1,30}(?: et al\.?,?| (?:&|and) \p{Lu}[\p{L}-]{1,30},?|,) (?:19|20)\d\d[a-z]?[\])](?=[.,;]|$)/gmu,
    '',
    BRACKET,
  ],
  [
    / ?\[(?:\^[\w-]{1,30}|#\d{1,3}|[a-z]{1,10}[-_:# ]{0,2}\d[\w:,. -]{0,30}|\d{1,3}[:†][^[\]\n]{1,30})\]|\ue200[^\ue201]{0,100}\ue201|[†‡]/gim,
    '',
    BRACKET,
  ],
  [
    /(?<=[a-z]) \(\d(?:, ?\d){0,4}\)(?=\.(?: |$))|(?<=[.!?]) ?\[[^[\]\n.]{1,60}\]$| \[\p{Lu}[\p{L} ]{1,40} (?:[Pp]olicy|FAQ|[Gg]uide|[Hh]andbook|[Mm]anual|[Tt]erms)\](?=\.)/gmu,
    '',
    BRACKET,
  ],
  [
    /(?:^|(?<=[.!?] ))(?:[—-] ?)?(?:sources?|references?|citations?): (?![^\n]{0,200}(?:\b(?:you|we) (?:also|can|will|get)\b|[$£€]\d))[^\n]{1,200}$/gim,
    '',
    CITES,
  ],
  [new RegExp(`\\b(${SOURCE}|step) #?\\d{1,2}(?:(?:,|,? and| &) \\d{1,2}){0,5}\\b`, 'gi'), '$1', DIGIT],
  [/\b(summary[^.\n\d]{0,50})\d{1,3} words|\b\d{1,3}[- ]word (?=summary)/gi, '$1', DIGIT],
]

const SPELLINGS: Rewrite[] = [
  [/(?<=\d) ?½/g, '.5', DIGIT],
  [/½|(?<![\d/] ?)1\/2(?![\d/])/g, '0.5'],
  [/−/g, '-'],
  [/(?<=\d:\d\d)(?:\.\d{1,9})?Z\b/g, ' UTC', DIGIT],
  [/(?<=\d)( ?[apAP])\.[mM]\b(?:\.(?! [A-Z]|$))?/gm, '$1m', DIGIT],
  [/\bper cent\b/gi, 'percent'],
  [/\bkm\/h\b/gi, 'kph'],
  [/(?<=[\da-z]) ?\/ ?(?=(?:hour|day|night|week|month|year)\b)/g, ' per '],
]

const REWRITES = [...MARKUP, ...CITATIONS, ...SPELLINGS]

/** Writes a date in figures as its day, month and year, so that both forms compare. */
function spellDate(date: string, day: string, month: string, year: string): string {
  const name = MONTHS[Number(month) - 1]
  return name ? `${Number(day)} ${name.charAt(0).toUpperCase()}${name.slice(1)} ${year}` : date
}

/** A text's prose: no Markdown, list numbers or citations, and one spelling for quotes, dates and times. */
export function clean(text: string): string {
  let prose = text.normalize('NFC')
  const signs = [BRACKET, DIGIT, CITES].filter((sign) => sign.test(text))
  for (const [pattern, replacement, sign] of REWRITES) {
    if (!sign || signs.includes(sign)) prose = prose.replace(pattern, replacement)
  }
  if (!signs.includes(DIGIT)) return prose
  return prose
    .replace(
      /(?<![\w-])(\d{4})-(\d\d)-(\d\d)(?:T|\b)/g,
      (date, year, month, day) => `${spellDate(date, day, month, year)} `,
    )
    .replace(/\b(\d\d?)\/(\d\d?)\/(\d{4})\b/g, (date, first, second, year) =>
      Number(first) > 12 ? spellDate(date, first, second, year) : spellDate(date, second, first, year),
    )
}
