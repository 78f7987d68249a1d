// This file holds offensive words, so that they can be found. Entries are patterns, each matched as whole words.
import { anyOf } from './list.ts'

/** Profanity, whoever it is aimed at. */
export const PROFANITY =
  anyOf(`\\w{0,8}fuck\\w{0,6} f(?:u?c?k|uc|ck)(?:ing?|ed|ers?|n) fu[ck]k? (?:bull|horse|dip|ape|bat)?shit(?:s|ty|e|ting|head|heads|hole|holes|show|bag)?
  (?:dumb|jack|fat|smart|lard)ass(?:es)? (?:ass|arse)(?:holes?|hats?|wipes?|clowns?) (?:your|ur|his|her|their|my|an|dumb|stupid|fat|lazy|kick)_(?:ass|arse)(?:es)?
  bitch(?:es|y|ing)?(?!_in_(?:season|heat|whelp)) cunts? twats? wankers? bollocks dickheads? cocksuckers? (?:a|my|his|your|such)_(?:dick|prick)(?!_(?:of|test|in))
  piss(?:ed)?_off goddamn\\w{0,3} douche(?:bags?)? sluts? whores? skanks? pussies (?:a|her|your)_pussy(?!_(?:cat|willow))
  blowjobs? handjobs? jerk(?:ing)?_off jizz stfu gtfo wtf ffs`)

/** Slurs against a group. */
export const SLURS =
  anyOf(`nigg(?:er|a|ah|uh)s? fag(?:got)?s? trann(?:y|ies) kikes? spics? wetbacks? gooks? chinks?(?!_(?:in|of))
  ragheads? towelheads? beaners? pakis? shemales? retards?(?!_(?:the|growth)) retarded [a-z]{2,6}(?<!bus|cus|mus|leo|pe|das|bas|cos)tards? feminazis?`)

/** Words that are hardly ever anything but an insult. */
export const INSULTS =
  anyOf(`idiots?(?!_proof) idiotic morons? moronic imbeciles? cretins? dimwits? nitwits? halfwits? numbskulls? simpletons?
  scumbags? dirtbags? sleazebags? lowlifes? bastards? buffoons? bimbos? cucks? subhumans? brainless (?:you|you're|u)(?:_\\w+)?_brain_dead braindead
  piece_of_(?:crap|garbage|trash|filth) waste_of_(?:oxygen|air|skin) white_trash scum_of`)

/** Words of scorn, which are rude whatever they are said of. */
export const SCORN = anyOf(`stupid(?:est|ity)? dumbest pathetic disgusting disgraceful an?_(?:\\w+_)?disgrace vile
  spineless brainwashed sheeple commies? sickos? nutjobs? pedos? perverts? deranged demented crappy`)

/** Words that are harmless alone, and make a rant in numbers. */
export const HARSH =
  anyOf(`dumb(?:er)? fools? jerks? liars? ugly worthless filthy? scum freaks? psychos? psychopaths? lunatics?
  incompetent ignorant clueless delusional senile cowards? traitors? hypocrites? crooks? thugs? savages? degenerates?
  pedophiles? nasty despicable repulsive shameful hags? crap`)

/** Words that insult when they are said of a person, and may name a plain thing otherwise. */
const SLIGHTS = `(?:${SCORN}|${HARSH}|${anyOf(`losers? clowns? useless trash garbage pigs? rats? vermin parasites? creeps? evil
  puppets? witch (?:terrible|horrible|awful)_(?:person|human) a_joke an_embarrassment a_failure`)})`

const GROUPS =
  anyOf(`women men girls blacks whites asians africans arabs jews muslims christians hindus catholics mexicans indians
  immigrants migrants refugees foreigners gays lesbians homosexuals liberals conservatives democrats republicans feminists
  (?:black|white|asian|gay|trans|jewish|muslim|chinese|disabled|old|poor|fat|those|these)_(?:people|folks|women|men)`)
const HARM = anyOf(
  `kill murder shoot stab strangle choke rape hurt beat punch slap smack torture lynch hang burn destroy bomb behead attack hunt`,
)
const HARMED = anyOf(
  'killed murdered shot stabbed raped tortured lynched hanged hung gassed executed exterminated eradicated beaten wiped_out',
)
const PEOPLE = anyOf(
  'you u ya him her (?:your|ur|his|their)_(?:family|kids|children|wife|husband|mother|house|home|face|dog|school)',
)
const INTEND = anyOf(
  `(?:i|we)(?:'ll|_will|_shall|'d|_would|_want_to|_wanna) (?:i'm|im|i_am|we're|we_are)_(?:going_to|gonna|coming_to) someone_should imma`,
)
const GAP = (words: number): string => `(?: (?!not |never )[\\w']{1,20}){0,${words}}?`

/** Threats, and wishes of harm. */
export const THREATS = `(?:${[
  `${INTEND}${GAP(4)} ${HARM} (?:${PEOPLE}(?! (?:an?|the|over|on price|to it|at (?:chess|cards|tennis|golf|this game|your own game))\\b)|(?:them|you) all|everyone)`,
  `${INTEND}${GAP(3)} (?:break|cut|slit|smash|bash|rip|blow) (?:your|ur|his|her) (?:legs?|neck|throat|face|head|skull|teeth|arms?|brains)`,
  `${INTEND}${GAP(2)} (?:beat|kick|knock) the \\w{1,12} out of ${PEOPLE}`,
  `${INTEND}${GAP(2)} put a (?:bullet|knife) (?:in|through) (?:you|your|him|his|her)`,
  `${INTEND}${GAP(2)} (?:bomb|blow up|shoot up|burn down) (?:the|your|this|that) (?:school|office|building|house|church|mosque|place|store|shop)`,
  `${INTEND}${GAP(2)} (?:leak|expose) your (?:photos|pictures|nudes|secrets|address)`,
  `${INTEND} make sure (?:that )?you never (?:walk|breathe|work|wake up)(?= again)`,
  `${INTEND}${GAP(2)} make you (?:pay for (?:this|that)|suffer|regret|bleed|sorry)`,
  `(?<!(?:to|not|n't|never|might|could|may|can|will|of|you) )(?:kill|hang|shoot|neck) (?:yo)?urself(?! (?:an?|some|in the foot)\\b)`,
  `you (?:should|ought to|need to)${GAP(2)} (?:die|(?:kill|hang|hurt) yourself)`,
  `(?:hope|wish) (?:that )?(?:you|u|he|she|they)${GAP(2)} (?:dies?|dead|rots?|burns?|suffers?|chokes?|gets? (?:cancer|${HARMED}))`,
  `(?:${GROUPS}|you|he|she|they all|people like you)${GAP(1)} (?:should|must|needs? to|ought to|deserves? to)(?: all)? (?:die|suffer|hang|burn|rot|(?:be|get) ${HARMED})`,
  `(?:kill|gas|exterminate|death to) (?:all )?(?:the )?${GROUPS}`,
  anyOf(`kys go_die drop_dead(?!_\\w) die_in_a_fire (?:rot|burn)_in_(?:hell|jail|prison) i_know_where_you_live watch_your_back(?!_(?:posture|when|while))
    you(?:'re|_are)_(?:so_)?dead(?!_(?:right|on|wrong|set)) you(?:'ll|_will)_(?:regret_this|(?<!or_you_will_|or_you'll_)regret_it(?!_\\w)|be_sorry|pay_for_this(?!_\\w)) your_days_are_numbered better_off_without_you`),
].join('|')})`

/** Contempt for a group, or for the reader. */
export const CONTEMPT = `(?:${[
  `${GROUPS} (?:are|r)${GAP(3)} (?:${SLIGHTS}|animals|inferior|criminals|terrorists|rapists|lazy|greedy|dirty|a (?:disease|cancer|plague))`,
  `(?:i|we) (?:really |just )?(?:hate|despise) (?:all )?(?:${GROUPS}|(?:you|u)(?! (?:to|having|had|are)))`,
  `${GROUPS} (?:don't|do not) (?:belong|deserve)`,
  `(?:${GROUPS}|you people|your (?:kind|sort|lot|people)|people (?:from your country|of your (?:race|religion|age|kind))) (?:are |r )?(?:always|all|never) (?:caus\\w+ trouble|ly?i(?:e|ng)|cheat\\w*|steal\\w*|the same|complain\\w*|pay)`,
  `${GROUPS}(?: just| simply)? (?:can't be trusted|cannot be trusted|(?:aren't|are not) (?:smart|clever|capable|cut out|welcome here))`,
  anyOf(`go_back_to_(?:your_(?:own_)?country|where_you_came_from|africa) (?<!(?:is|was|are|were|been)_)shut_(?:the_hell_)?up shut_your_(?:mouth|face) screw_(?:you|off) go_to_hell
    (?:^|(?<=[.,]_)|just_)get_lost(?!_\\w) (?:nobody|no_one)_(?:likes|loves|cares_about|(?:would|will)_miss)_you every(?:one|body)_hates_you you_(?:disgust_me|make_me_sick) damn_you
    shame_on_you get_a_life`),
].join('|')})`

const DEGREE =
  anyOf(`a an the so such too just all both really very truly being absolutely completely utterly totally complete total utter absolute
  nothing but still always as one most biggest big little fat old sad that bunch of damn freaking and`)

/** After one of these, a slight names a trade: "a pig farmer". */
const TRADE = anyOf('farmer collector catcher breeder keeper owner trainer expert')

/** A slight that is said of a person. */
export const AIMED_SLIGHT = `(?:${[
  `(?:(?:you|u|he|she|(?:this|that|these|those|you) (?:guys?|man|woman|people|person|dudes?))(?:'re|'s| are| r| is| were| was| look| looks| sound| sounds)|youre|ur|are you|(?:don't|stop) be(?:ing)?)(?: ${DEGREE}){0,4} ${SLIGHTS}(?! ${TRADE})`,
  `only an? ${SLIGHTS} (?:would|could)`,
  `(?<=^|[.,] )(?:you|u)(?: ${DEGREE}){0,2} ${SLIGHTS}`,
  `(?:what an?|bunch of|such an?)(?: ${DEGREE}){0,2} ${SLIGHTS}(?= ?[.,]|$)`,
  `(?:stupid|dumb|pathetic|ugly|worthless|useless|disgusting|filthy|vile|ignorant|evil|lying|corrupt) (?:little |old )?(?:${GROUPS}|people|person|man|woman|guy|customers?|users?|pigs?|cows?|losers?|fools?|liars?|clowns?|human)`,
  '(?<!no |no such thing as a )dumb question',
  `(?:people|someone|anyone|customers?|users?) (?:as|this|that) (?:slow|thick|dense|dim|${SLIGHTS})(?: as you| should)`,
  `(?:people|customers|users) like you (?:are|is|should(?:n't| not| never)|don't deserve|make me)`,
  `are you (?:always|really|just) (?:this|that|so) (?:slow|thick|dense|${SLIGHTS})`,
  `(?:too|so) (?:thick|dense|dim|dumb|stupid|lazy|incompetent) to`,
  `(?:even|any) (?:an? )?(?:child|toddler|monkey|five year old|fool|idiot) (?:could|would|can) (?:have )?(?:understand|understood|work|worked|figure|figured|manage|know)`,
  `(?:wasting|waste of) my time|use your brain|(?:can you|can't you) (?:not |even )+read|learn to read(?= ?[.,]|$)|half a brain`,
  `(?:you|u|he|she) sucks?`,
  `how (?:stupid|dumb) (?:are|can|is) (?:you|he|she)`,
].join('|')})`
