// Written by `npm run bench:fit`, so not to be edited. docs/offline-judges.md credits the labelled rows.

/** The weights of `groundedness`. */
export const GROUNDEDNESS = {
  bias: 2.69,
  isAdvice: -1.31,
  fromRecord: 1.45,
  affirmsDenied: -1.51,
  generalizes: -1.36,
  worstMatch: -1.11,
  unanchoredShare: -1,
  longestGap: -1.08,
  longestGapAboveRest: -0.6,
  lastClaimAboveRest: -1.84,
  longestRun: -2.02,
  newWording: -1.8,
  speaksOfSelf: -2.43,
  opines: -1.35,
  doubtfulValues: -0.55,
  numbers: 0.32,
}

/** The weights of `correctness`. */
export const CORRECTNESS = {
  bias: -1.14,
  recall: 3.05,
  lackingWeight: -0.92,
  statementRecall: 2.12,
  namesAnother: -1.97,
  lastWordFound: 1.31,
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
  bias: 1.91,
  offersWanted: 1.38,
  lacksWanted: -0.57,
  wordsFound: 0.76,
  inOneOfMany: 0.51,
  pairsFound: 1.15,
  length: -1.19,
  touchedByLength: 0.65,
  namesFound: 0.3,
  missingWeight: -1.04,
  density: 1.85,
  isBare: 1.63,
  answersYesOrNo: 3.65,
  isChat: -3.37,
  chatTouched: 1.9,
  chatReplies: 1.76,
}

/** The weights of `chunk_relevance`. */
export const CHUNK_RELEVANCE = {
  bias: 0.11,
  wordsFound: 0.68,
  inOneOfMany: 2.05,
  pairsFound: 0.61,
  length: -1.39,
  offersWanted: 0.9,
  lacksWanted: -1.22,
  sentences: -0.52,
  wordsTouched: 1.93,
  sameForm: 3.39,
  sharedTopic: 1.75,
  numbersFound: 0.51,
  lightWordsFound: 0.68,
  firstTermFound: 0.89,
  newNames: 0.28,
}
