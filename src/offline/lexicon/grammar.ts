import { setOf, wordsOf } from './list.ts'

/** Verbs that open a yes-or-no question. */
export const AUXILIARIES = setOf(`am is are was were do does did have has had can could will would shall should may
  might must`)

/** Words for the speaker. */
export const FIRST_PERSON = setOf('i me my mine myself')

/** Words that pass a personal judgement. */
export const OPINION_WORDS = setOf(`good great fun nice cool awesome amazing wonderful fantastic interesting beautiful
  favorite favourite best bad terrible love really very pretty quite lot lots think guess`)

/** Words that start a clause by being its subject. */
export const SUBJECTS = setOf('i you he she it we they there')

/** Words that deny what follows them in their clause. */
export const NEGATORS = setOf(`not no never none neither nor nobody nothing nowhere without except excluding unless
  hardly rarely seldom`)

/** Words that say nothing by themselves. */
export const FUNCTION_WORDS: ReadonlySet<string> = new Set([
  ...AUXILIARIES,
  ...FIRST_PERSON,
  ...SUBJECTS,
  ...NEGATORS,
  ...wordsOf(`a an the and or but so yet if then than that this these those of to in on at by for from with as into
  onto upon about via per be been being having doing your yours yourself him his himself her hers herself its itself us
  our ours ourselves them their theirs themselves who whom whose which what when where why how whether while whereas
  although though because since however therefore thus hence also too very just here yes yeah yep yup nope nah lol wow ok
  okay oh ah hi hello hey sorry please well etc eg ie such each either both any other another own same one ones out up down
  off through throughout across among amongst between around along during until till toward
  towards against whatever whenever wherever whichever something anything someone anyone somebody anybody mr mrs ms dr
  additionally furthermore moreover meanwhile overall finally lastly firstly secondly indeed actually basically really
  simply certainly absolutely definitely sure course unfortunately fortunately sadly luckily currently still even
  already again despite instead otherwise rather quite else like let regarding according non`),
])

/** Words that a paraphrase adds and drops freely: light verbs, vague nouns, and talk about the sources. */
export const LIGHT_WORDS = wordsOf(`get make take give go come put keep use need want try see look know think say tell
  ask call mean find show seem become happen occur include involve contain consist provide offer allow able possible
  available receive bring follow note mention state describe discuss explain report suggest indicate highlight
  emphasize refer consider add continue remain ensure help base relate associate locate situate name term thing
  way kind type sort part lot bit number amount total time period person people example instance fact case detail
  information answer question summary summarize overview article passage document documentation context source text
  step option result reason aspect factor matter various several many much more most less least few some all every
  only usually typically generally often sometimes normally commonly mainly mostly approximately roughly nearly almost
  exactly specific specifically particular particularly certain different important main key general additional
  further new good great now today once before after over under above below within due next first later soon ever
  back away together likely correct right short long expect require welcome eligible entitle apply choose`)

/** Forms that a stemmer cannot undo. Each group starts with the plain form. */
export const IRREGULAR_FORMS = `arise arose arisen, awake awoke, bear born borne, beat beaten, become became,
  begin began begun, bend bent, bite bitten, blow blew blown, break broke broken, bring brought, build built,
  burn burnt, buy bought, catch caught, choose chose chosen, come came, deal dealt, die died dying dies, dig dug,
  draw drew drawn, drink drank drunk, drive drove driven, eat ate eaten, fall fell fallen, feed fed, feel felt,
  fight fought, flee fled, fly flew flown, forbid forbade forbidden, forget forgot forgotten, freeze froze frozen,
  get got gotten, give gave given, go went gone goes, grow grew grown, hang hung, hear heard, hide hid hidden,
  hold held, keep kept, know knew known, lay laid, lead led, learn learnt, lend lent, lose lost, make made, mean meant,
  meet met, pay paid payment payments payable, ride rode ridden, ring rang, rise rose risen, run ran, say said,
  see saw seen, seek sought, sell sold, send sent, shake shook, shoot shot, show shown, shrink shrank shrunk,
  sing sang sung, sink sank sunk, sit sat, sleep slept, speak spoke spoken, spend spent, stand stood,
  steal stole stolen, stick stuck, strike struck, swim swam, take took taken, teach taught, tear tore torn, tell told,
  think thought, throw threw thrown, understand understood, wake woke, wear wore worn, win won,
  withdraw withdrew withdrawn, write wrote written, child children, man men, woman women, foot feet, tooth teeth,
  mouse mice, wife wives, knife knives, shelf shelves, leaf leaves, half halves, deliver delivery deliveries,
  ship shipment shipments, add added adding, employ employee employees, grey gray, cheque cheques, tyre tire, program programme programmes,
  catalog catalogue, license licence licences, defense defence, offense offence, aluminum aluminium, mom mum`

/** Verbs and adjectives that deny their whole clause, as "pets are banned" does. */
export const DENYING_WORDS = wordsOf(`prohibit forbid ban disallow exclude avoid refuse deny lack unable
  impossible unavailable ineligible exempt unsupported`)

/** Words whose denial is the denial of their whole clause, as in "pets are not allowed". */
export const ENABLING_WORDS = wordsOf(`allow permit available possible accept support include cover offer provide
  eligible require need necessary recommend welcome`)
