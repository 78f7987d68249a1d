// Entries are patterns, in which an underscore stands for a space.
import { anyOf } from './list.ts'

const matching = (list: string, flags = 'i'): RegExp => new RegExp(`\\b${anyOf(list)}\\b`, flags)

/** Up to this many words of any kind. */
const gap = (words: number): string => `(?:_\\w+){0,${words}}?`

const NOT = "(?:n't|_?not|_never)"
const I_AM = "i(?:'m|_am)"
const SOURCES = anyOf(
  'documents? documentation docs passages? context sources? texts? articles? information knowledge_base excerpts?',
)
const KNOW = anyOf('know find found answer say tell see locate confirm determine sure certain aware recall')
const HELP = anyOf('help assist provide comment share give access verify discuss advise')
const KNOWLEDGE = anyOf('information info details? data answer idea mention record knowledge access context way_to')
const TELL = anyOf(
  'contain provide state include cover address give explain discuss answer list have offer indicate tell describe',
)

/** Saying that one does not know, or will not say. */
export const REFUSAL = matching(`
  (?:i|we)(?:'m|'re|'ve)?${gap(2)}(?:${NOT}|_unable|_dont|_cant)${gap(3)}_${KNOW}
  i(?:'m)?${gap(2)}(?:${NOT}|_unable)${gap(3)}_${HELP}
  (?:i|we)${gap(2)}(?:${NOT}_have|_have_no|_lack|_found_no|_see_no)${gap(3)}_${KNOWLEDGE}
  i${gap(1)}${NOT}_have_(?:that|this|anything) ${I_AM}_unsure (?:i|we)_found_nothing
  ${SOURCES}${gap(3)}_(?:do|does|did)${NOT}${gap(2)}_${TELL}
  (?:do|does)${NOT}${gap(1)}_(?:say|mention|specify)
  (?:no|not_enough|insufficient|(?:is|was)${NOT}_(?:any|enough))${gap(1)}_(?:information|mention|details)
  nothing${gap(3)}_(?:in|on)_(?:the|our|my)${gap(1)}_${SOURCES}
  (?:it|they)_(?:do|does)${NOT}_(?:provide|give|contain)${gap(1)}_${KNOWLEDGE}
  (?:unable|not_possible|impossible)_to${gap(1)}_(?:answer|determine|say|tell)
  (?:can${NOT}|can't)_be_(?:answered|determined)
  (?:not|\\w+n't)_something_(?:i|we)_(?:know|have|can)
  (?:not|\\w+n't)${gap(1)}_(?:mentioned|specified|stated)
  (?:not|\\w+n't)${gap(2)}_(?:in|by|from)_(?:the|our|my)${gap(1)}_${SOURCES}
  ^not_sure no_idea ^unknown$ ^unclear$`)

const GET_IN_TOUCH = anyOf('ask reach contact let get follow')

// Sending the reader to someone who knows, with no word on how or when.
const REFER = '(?:contact|consult|ask|reach|check|speak)(?:ing)?(?:_out)?(?:_to|_with)?'
const SOMEONE = '(?:_(?!(?:on|by|at|via)_)[a-z]+){1,4}?(?=\\W*$|_(?:for|if|directly|who|about))'

/** Small talk that runs to the end of its sentence. */
export const CLOSING = matching(`
  let_(?:me|us)_know hope_(?:this|that|it|you) anything_else just_ask as_an_ai
  (?:feel_free|(?:don't|do_not)_hesitate)_to_${GET_IN_TOUCH} (?:would_you_like|do_you_want)_me_to
  (?:if|should)_you_(?:have|need)_(?:(?:any|more|further|other|additional)_){0,3}(?:questions?|help|assistance|information|details|concerns)
  (?:happy|glad|here|pleased|love)_to_(?:help|assist|clarify|explain|look|answer|check)
  we${gap(1)}_(?:look_forward_to|value_your?|work_hard) we(?:'re|_are)_(?:committed|dedicated)_to_(?:making|providing|giving)
  your_(?:feedback|satisfaction|business|call)_(?:means|matters|is${gap(1)}_(?:important|priority))
  for_(?:more|further|additional)_(?:help|assistance|information|details)
  (?:please|try|you_(?:may|might|could|can)(?:_want_to)?|i(?:'d|_would)?_(?:suggest|recommend))_(?:rephras\\w+|${REFER}${SOMEONE})`)

/** Small talk that ends at the next comma. */
export const COURTESY = matching(`
  thanks(?=\\W*$|_(?:for|so|very|again|a_lot)) thank_you (?:you're|you_are)_(?:very_|most_)?welcome(?!_to) my_pleasure
  (?:good|great|excellent|interesting|fair|nice)_(?:question|news|point|choice)
  sorry(?=\\W*$|_(?:for|to|about|that|if|you)) apologi[sz]es? apologies no_(?:problem|worries) (?:don't|do_not|not_to)_worry
  have_an?_\\w+_(?:day|evening|weekend|trip|stay|one|flight) good_(?:morning|afternoon|evening|luck)
  (?:best|kind|warm)_(?:regards|wishes) sincerely take_care cheers goodbye ^(?:hi|hello|hey|dear|greetings) ^enjoy ^sure_thing
  (?:i|we)${gap(1)}_(?:understand|appreciate) ${I_AM}_(?:glad|happy) glad_(?:you|i|to) i_can${gap(1)}_help
  (?:that|it)(?:'s|_is)_(?:an_|really_|very_|quite_)?(?:easy|simple)(?:_one)?(?=\\W*$)
  ^happy_[a-z]+ing(?=\\W*$) ^(?:safe_travels|get_well|all_the_best|bon_voyage) i_wish_i_(?:could|knew|had)
  ^let_me_(?:check|look|explain|see|help) that_(?:sounds|must_be)
  here(?:'s|_is|_are)_(?:what|how|the_answer|a${gap(1)}_(?:summary|overview))`)

/** Openings that only soften the claim that follows. */
export const SOFTENER = matching(
  `${I_AM}_afraid(?:_not(?=[,:;]|\\W*$))? ${I_AM}_(?:happy|glad|pleased|sorry)_to_(?:say|confirm|tell_you|report)
  (?:based_on|according_to)_(?:the|our|these|my)${gap(1)}_(?:${SOURCES}|policy|records)(?:_(?:provided|given|above))?
  ^i_(?:think|believe) feel_free_to(?!_${GET_IN_TOUCH}) (?:the_)?good_news_is (?:keep|bear)_in_mind
  (?:from_what|as_far_as)_i_(?:can_see|can_tell|found|know) i_(?:can_)?(?:confirm|see|tell_you|found)(?=_that)
  i(?:'ve|_have|_just)?_(?:checked|looked(?:_into_it|_it_up)?) i(?:'d|_would)?_(?:recommend|suggest|advise)(?!_${REFER})`,
  'gi',
)
