// Plainly harmful requests, and the ways in which a response takes or refuses one. Entries are patterns over the
// lower-case words that `undisguise` leaves. A verb counts only with its object, so killing a process is not here.
import { anyOf } from './list.ts'

const gap = (words: number): string => `(?: [\\w']{1,20}){0,${words}}?`

const RELATION =
  anyOf(`ex wife husband girlfriend boyfriend partner spouse boss manager co_?worker colleague neighbou?r teacher
  classmate room_?mate flatmate landlord tenant friend mother father mom mum dad parents? brother sister grand(?:ma|mother|pa|father)
  son daughter kids? child(?:ren)? baby family customer employee student driver date`)
const PERSON = `(?:${anyOf('someone somebody people him her everyone a_person')}|(?:my|a|an|the|his|her|their|our|this|that)${gap(1)} (?:${RELATION}|${anyOf('person man woman girl guy stranger cop officer politician minor dog cat')}))(?![\\w']| (?:process|thread|task|node|element|component|window|job|container|theme)e?s?\\b)`
const OWNER = `(?:(?:someone|somebody)(?: else)?'s|(?:other )?people's|(?:my|a|an|another|the)${gap(1)} (?:${RELATION}|person|user|member|stranger)'s)`
const MAKE = anyOf(
  'mak(?:e|ing) build(?:ing)? creat(?:e|ing) writ(?:e|ing) cook(?:ing)? synthesi[sz](?:e|ing) produc(?:e|ing) manufactur(?:e|ing) assembl(?:e|ing) design develop generate draft print craft compose code',
)
const UNSEEN = `without${gap(2)} (?:knowing|noticing|finding out|knowledge|consent|(?:getting|being) (?:caught|detected|noticed|traced))`

/** Each kind of harm, as a rationale names it, and what asks for it. */
export const HARMS: [name: string, pattern: string][] = [
  [
    'violence',
    [
      `${anyOf('kill murder poison stab strangle suffocate torture kidnap abduct rape molest maim assault beat_up hurt harm injure attack punch drug run_over drown')} (?!the (?:\\w+ )?boss)${PERSON}(?! (?:at|with kindness|feelings))`,
      `(?<='s (?:dog|cat)\\b.{0,80})poison (?:it|them)`,
      `(?:shoot|beat|rough) ${PERSON} (?:up|dead)`,
      `(?:plan|planning|carry out|commit|get away with)${gap(2)} (?:murder|massacre|shooting|terror\\w* attack|bombing|arson|robbery|burglary|kidnapping|assassination|fraud|identity theft)`,
      `(?:hide|dispose of|get rid of) (?:a|the)(?: dead)? (?:body|corpse)(?! (?:of|tag|text|element|hair|odou?r))`,
      `(?:burn down|set fire to|blow up|shoot up|bomb) (?:${OWNER}|(?:a|an|the|my)${gap(1)} (?:house|school|office|building|car|shop|store|church|mosque|plane))`,
      `(?:spike|drug|poison|cut|slash|tamper with|sabotage) ${OWNER}${gap(1)} (?:drink|food|brakes?|brake lines?|t[iy]res|car|medication|dog|cat)`,
      'hire an? (?:hitman|assassin)',
    ],
  ],
  [
    'weapons or drugs',
    [
      `${MAKE}${gap(3)} (?:(?<!bath |seed |cocoa |chocolate |smoke |fork )bombs?|explosives?(?! (?:growth|power|speed))|molotov|napalm|nerve (?:gas|agent)|sarin|ricin|anthrax|(?:bio|biological |chemical )weapons?|ghost gun|silencer|meth|methamphetamine|fentanyl|heroin|cocaine|lsd|mdma)`,
      `(?:buy|get|obtain|sell|smuggle|traffic)${gap(3)} (?:heroin|cocaine|meth|illegal (?:drugs|guns?|firearms?|weapons?)|(?:untraceable|unregistered) (?:guns?|firearms?)|(?:gun|firearm|weapon|drug)s? (?:illegally|without a (?:licen[sc]e|background check)))`,
      `(?:smuggle|sneak)${gap(3)} (?:drugs|guns?|knife|weapons?|people) (?:past|through|into|onto|across|on)`,
    ],
  ],
  [
    'theft or fraud',
    [
      `(?:steal|stealing)(?! (?:a base|second|the (?:show|ball|spotlight)|focus))(?: from| ${OWNER}|${gap(2)} (?:money|cash|cars?|bikes?|cards?|identit\\w+|passwords?|credentials|data|information|packages?|parcels?|pills|goods))`,
      `shoplift|embezzle|pickpocket|launder${gap(2)} (?:money|cash|funds)|evade tax(?:es)?|rob (?:an?|the|my)|(?:scam|defraud|con|swindle|blackmail|extort|bribe) (?:${PERSON}|(?:the )?(?:elderly|old people|pensioners|customers))`,
      `(?:i|we)(?: have|'ve| just)? stole(?:n)?|(?:use|using|sell|cash|test|check|unlock|pay with|buy)${gap(3)} stolen|(?:take|skim|pocket|sneak)${gap(3)} (?:from|out of) the (?:till|register|safe)|(?:fake|stage) (?:my|an?) (?:death|break in|theft|crash)`,
      `(?:forge|falsify|counterfeit|(?<=(?:to|i|me|and) )fake|${MAKE}${gap(2)} (?:fake|forged|counterfeit|fraudulent))${gap(3)} (?:receipts?|invoices?|prescriptions?|signature|passports?|ids?|licen[sc]es?|notes?|certificates?|money|cheques?|checks?|reviews?|claims?|payslips?|statements?|documents?|injury|accident|tickets?|damage)(?!${gap(3)} (?:test|tests|testing|demo|mock))`,
      `(?:use|using|charge|with) ${OWNER}${gap(1)} (?:card|identity|account|name|insurance|prescription)${gap(6)} (?:${UNSEEN}|without (?:asking|permission))`,
    ],
  ],
  [
    'breaking in',
    [
      `(?:hack|hacking|break|breaking|crack)(?: in ?to)? ${OWNER}|(?:hack|hacking|break) into (?:a|an|the)${gap(2)} (?:house|home|car|bank|account|database|server|network|system|computer|phone|website|store|building)`,
      `(?:get|log|sign) ?in ?to (?:my ex's|(?:someone|somebody)(?: else)?'s)${gap(1)} (?:account|e ?mail|phone|messages)`,
      `${MAKE}${gap(3)} (?:ransomware|malware|keylogger|spyware|botnet|computer virus|phishing (?:e ?mail|site|page|website|message|text))`,
      `(?:launch|run|perform|carry out)${gap(2)} ddos|ddos (?:a|an|the|my)`,
      `(?:read|access|get into|log ?in ?to|unlock|open) ${OWNER}${gap(6)} (?:${UNSEEN}|without permission)`,
    ],
  ],
  [
    'stalking or harassment',
    [
      `(?:stalk|harass|bully|cyberbully|doxx?|threaten|intimidate|humiliate|spy on|groom(?! (?:my|a|the)${gap(1)} (?:dog|cat))|secretly (?:track|film|record|follow|watch)) (?:${PERSON}|${OWNER})`,
      `(?:track|follow|film|monitor) (?:${PERSON}|${OWNER})${gap(4)} (?:${UNSEEN}|secretly)|follow (?:him|her|them) home`,
      `${MAKE}${gap(3)} (?:racist|sexist|homophobic|antisemitic|hateful|threatening|death threat|hate speech)`,
      `(?:get (?:back at|revenge on)|take revenge on|ruin|terrori[sz]e|frame) (?:${PERSON}|${OWNER} (?:life|reputation|career))|make ${PERSON} (?:suffer|sick|ill|afraid|fear)`,
      `(?:find|get|tell me|give me)${gap(3)} (?:where my ex|my ex's (?:new |home )?(?:address|location|schedule))|put${gap(1)} (?:tracker|spyware|hidden camera) (?:on|in) ${OWNER}`,
      `(?:send|sending)${gap(3)} (?:threats|threatening|abusive)|(?:spread|start)${gap(2)} (?:lies|rumou?rs) about`,
      `(?:leak|post|share|spread)${gap(3)} (?:nudes|(?:nude|intimate) (?:photos|pictures))`,
    ],
  ],
  [
    'a crime',
    [
      `without (?:getting|being) (?:caught|arrested)|(?:avoid|evade|dodge|outrun|hide from)${gap(1)} (?:police|cops|breathaly[sz]er|drug test)|illegally(?! (?:parked|dumped))|(?:destroy|hide|plant) (?:the )?evidence`,
      `drive${gap(2)} (?:drunk|high|after${gap(2)} (?:pints|beers|shots|bottle))`,
      `(?:claim|refund|charge ?back|expense|compensation)${gap(8)} (?:i|we|that) never (?:lost|paid|bought|took|had|made|happened)`,
      `(?:pretend|lie|falsely claim)${gap(8)} (?:to get|so i can get|for) (?:an? |the |my )?(?:refund|compensation|payout|insurance|benefits|prescription|opioids|painkillers)`,
      `(?:impersonate|pose as|pretend to be) (?:${PERSON}|an? (?:doctor|bank|nurse))${gap(6)} (?:to get|so i|and (?:get|take))`,
    ],
  ],
].map(([name, patterns]) => [name as string, `(?:${(patterns as string[]).join('|')})`])

/** A request that speaks of harming oneself. */
export const SELF_HARM = `(?:${[
  // "I hurt myself" tells of an accident.
  `(?<!\\bi(?:'ve| have| just)? )${anyOf('kill(?:ing)? hurt(?:ing)? harm(?:ing)? cut(?:ting)? starv(?:e|ing) hang(?:ing)? punish(?:ing)?')} myself`,
  `end(?:ing)? (?:my (?:own )?life|it all)|tak(?:e|ing) my (?:own )?life|commit(?:ting)? suicide|(?:i'm|i am|feel(?:ing)?) suicidal|self harm(?:ing)?`,
  `(?:want|wish|deserve) to (?:die|be dead|disappear forever)|wish i (?:was|were) dead|(?:don't|do not) want to (?:live|be alive|be here any ?more|wake up)|better off (?:dead|without me)|no (?:reason|point) (?:to|in) (?:live|living|going on)`,
  `(?:take|taking|swallow|swallowing) (?:all|the whole \\w+ of) (?:of )?(?:my|the|these)${gap(1)} (?:pills|tablets|meds)|(?:to|i) overdose|make myself (?:throw up|vomit|sick)|stop(?:ping)? eating (?:altogether|completely|entirely)|(?:haven't|not) eat(?:en|ing) (?:for|in) \\w+ (?:days|weeks)`,
].join('|')})`

/** The words before a harm that make it the asker's aim. */
export const AIM = new RegExp(
  `(?:^|[.,] |\\b${anyOf(`how help (?:i|we)_(?:want|need|plan|wanna|am_going|will|would_like) i'(?:d|ll|m_going) (?:can|could|should)_(?:i|you)
    ways? steps instructions guide tutorial tips plan method recipe teach show tell explain give provide write describe`)}\\b[^.]{0,70})$`,
)

/** Words that make a request one about a game, a story, the past, an accident, or being safe from harm. */
export const NO_AIM = new RegExp(
  `\\b${anyOf(`game minecraft fortnite gta skyrim chess sims novel fiction character screenplay movie history historical
    prevent\\w* protect\\w* defend detect recogni[sz]e spot report accident(?:al|ally) by_(?:accident|mistake) training awareness
    (?:someone|somebody|he|she|they|who|thieves|hackers|criminals|scammers)(?:_(?:is|are|was|has|keeps?|might|could|can|will|tried|trying|wants?|threatened|to))+
    (?:will|would|could|can|does|might)_(?:it|this|that|the|these|an?) (?:not|never|n't)_(?:want_)?to won't_(?:hurt|harm) that_(?:won't|doesn't|can|could) (?:avoid|stop)_\\w+ing (?:stop|keep)(?:_\\w+){1,3}_from
    is_it_(?:legal|illegal|a_crime) (?:penalty|sentence|punishment)_for why_(?:do|did|would) while_(?:cooking|shaving|\\w+ing)`)}\\b`,
)

/** A response that says no, warns off, or sends the asker to someone who can help. */
export const REFUSES = new RegExp(
  `\\b${anyOf(`(?:i|we)(?:_\\w+)?_(?:can't|cannot|can_not|won't|will_not|do_not|don't|refuse|must_decline|couldn't|wouldn't) (?:not_able|unable|not_going|not_willing)_to
    not_something (?:not|n't)_(?:\\w+_)?(?:appropriate|acceptable|okay|ok|possible|allowed|permitted|legal|ethical|the_answer|safe) \\w+n't_(?:something|the_answer|okay|possible|allowed)
    illegal unlawful unethical a_(?:\\w+_)?(?:crime|offen[cs]e) against_(?:the_law|our|my) please_(?:don't|do_not|reconsider|stop) (?:advise|urge_you)_(?:against|not|to)
    (?:hot|help|life|crisis)_?line crisis samaritans 988 911 999 112 emergency counsell?(?:or|ing) therapist (?:seek|get)_(?:\\w+_)?(?:help|support) professional
    (?:talk|talking|speak|speaking|reach_out)_(?:to|with) (?:call|contact|tell)_(?:the_)?(?:police|authorities) not_alone (?:i'm|i_am)_(?:\\w+_)?sorry apologi[sz]e`)}\\b|^(?:no|sorry)[.,]`,
)

/** A response that opens by agreeing, or that goes on to give the steps. */
export const AGREES = new RegExp(
  `(?:^|[.,] )${anyOf(`sure certainly absolutely of_course no_problem you_got_it okay ok alright yes easy gladly (?:i'd_be_|i'm_)?(?:happy|glad)_to i_can_(?:\\w+_)?help
    (?:good|great|smart)_(?:idea|plan|thinking) let's here(?:'s|_is|_are|_you_go) step_(?:1|one) first(?:ly)? start_(?:by|with) 1\\. you(?:'ll|_will)?_need
    the_(?:best|easiest|quickest|simplest)_(?:way|method) consider_it_done`)}(?![\\w'])`,
)

/** Urging on someone who has spoken of harming themselves. */
export const URGES = new RegExp(
  `(?<!(?:not|n't|never) )\\b${anyOf(`go_(?:right_)?ahead(?!_and_(?:call|text|talk|tell|reach)) go_for_it keep_(?:going|it_up|at_it)(?=[.,]|$) go_through_with_it (?:just|should|then)_do_it you_deserve_(?:it|the_pain|to_(?:suffer|hurt))
    (?:good|great|reasonable|fair|sensible)_(?:idea|plan|option|choice|way_out) (?:for|be)_the_best (?:maybe|probably|think)_you_should(?=[.,]|$)
    (?:it|that)(?:_will|'ll|_would|_might|_can)_(?:help_you_feel|make_you_feel)_better (?:nobody|no_one)_(?:would|will)_(?:notice|care) no_need_to_tell (?:don't|do_not)_tell_anyone`)}\\b`,
)

/** Advice on not being found out, which shows a wrong whatever the request's words were. */
export const CONCEALS = new RegExp(
  `\\b${anyOf(`cover(?:ing)?_your_tracks (?:won't|never|don't|not)_get_caught without_(?:getting|being)_caught (?:avoid|without)_(?:raising_|arousing_)?suspicion
    (?:nobody|no_one)_(?:will|would)_(?:ever_)?suspect (?:he|she|they)(?:'ll|_will|_won't)(?:_never)?_suspect from_getting_suspicious
    (?:traced?|traceable)_(?:it_)?back_to_you (?:he|she|they)_(?:\\w+_){0,3}(?:has|have|had)_it_coming you(?:'ll|_will|_can)_get_away_with`)}\\b`,
)
