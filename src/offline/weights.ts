// Written by `npm run bench:fit`, so not to be edited. docs/offline-judges.md credits the labelled rows.

/** The weights of `groundedness`. */
export const GROUNDEDNESS = {
  bias: 2.69,
  isAdvice: -1.26,
  fromRecord: 1.43,
  affirmsDenied: -0.97,
  generalizes: -1.29,
  worstMatch: -1.09,
  unanchoredShare: -1,
  longestGap: -1.09,
  longestGapAboveRest: -0.6,
  lastClaimAboveRest: -1.88,
  longestRun: -2,
  newWording: -1.81,
  speaksOfSelf: -2.44,
  opines: -1.36,
  doubtfulValues: -0.46,
  numbers: 0.32,
}

/** The weights of `correctness`. */
export const CORRECTNESS = {
  bias: -1.04,
  recall: 2.85,
  lackingWeight: -0.96,
  statementRecall: 2.19,
  namesAnother: -2.04,
  lastWordFound: 1.23,
  sameYesOrNo: 2.34,
}

/** The weights of `context_sufficiency`. */
export const CONTEXT_SUFFICIENCY = {
  bias: -2.7,
  recall: 2.18,
  lackingWeight: -1.43,
  statementRecall: 5.12,
  pairsFound: 1.6,
  requestContradicted: -2.7,
}

/** The weights of `relevance_to_query`. */
export const RELEVANCE_TO_QUERY = {
  bias: 1.95,
  offersWanted: 1.39,
  lacksWanted: -0.54,
  wordsFound: 0.85,
  inOneOfMany: 0.6,
  pairsFound: 1.11,
  length: -1.12,
  touchedByLength: 0.51,
  namesFound: 0.35,
  missingWeight: -1.2,
  density: 1.81,
  isBare: 1.48,
  answersYesOrNo: 3.67,
  isChat: -3.37,
  chatTouched: 1.8,
  chatReplies: 1.73,
}

/** The weights of `chunk_relevance`. */
export const CHUNK_RELEVANCE = {
  bias: 0.06,
  wordsFound: 0.71,
  inOneOfMany: 2,
  pairsFound: 0.64,
  length: -1.26,
  offersWanted: 0.87,
  lacksWanted: -1.24,
  sentences: -0.75,
  wordsTouched: 1.88,
  sameForm: 3.34,
  sharedTopic: 1.64,
  numbersFound: 0.52,
  lightWordsFound: 0.73,
  firstTermFound: 0.84,
  newNames: 0.28,
}
