// Written by `npm run bench:fit`, so not to be edited. docs/offline-judges.md credits the labelled rows.

/** The weights of `groundedness`. */
export const GROUNDEDNESS = {
  bias: 2.64,
  isAdvice: -1.3,
  fromRecord: 1.46,
  affirmsDenied: -1.84,
  generalizes: -1.3,
  worstMatch: -1.04,
  unanchoredShare: -1.01,
  longestGap: -1.09,
  longestGapAboveRest: -0.6,
  lastClaimAboveRest: -1.74,
  longestRun: -2,
  newWording: -2.19,
  speaksOfSelf: -2.47,
  opines: -1.42,
  doubtfulValues: -0.61,
  numbers: 0.34,
}

/** The weights of `correctness`. */
export const CORRECTNESS = {
  bias: -1.6,
  recall: 3.41,
  lackingWeight: -0.7,
  statementRecall: 2.22,
  namesAnother: -1.89,
  lastWordFound: 1.39,
  sameYesOrNo: 2.47,
}

/** The weights of `context_sufficiency`. */
export const CONTEXT_SUFFICIENCY = {
  bias: -2.71,
  recall: 2.18,
  lackingWeight: -1.43,
  statementRecall: 5.13,
  pairsFound: 1.6,
  requestContradicted: -2.57,
}

/** The weights of `relevance_to_query`. */
export const RELEVANCE_TO_QUERY = {
  bias: 1.9,
  offersWanted: 1.32,
  lacksWanted: -0.61,
  wordsFound: 0.78,
  inOneOfMany: 0.55,
  pairsFound: 1.15,
  length: -1.19,
  touchedByLength: 0.63,
  namesFound: 0.3,
  missingWeight: -1.03,
  density: 1.83,
  isBare: 1.63,
  answersYesOrNo: 3.65,
  isChat: -3.36,
  chatTouched: 1.91,
  chatReplies: 1.76,
}

/** The weights of `chunk_relevance`. */
export const CHUNK_RELEVANCE = {
  bias: 0.11,
  wordsFound: 0.66,
  inOneOfMany: 2.04,
  pairsFound: 0.6,
  length: -1.39,
  offersWanted: 0.83,
  lacksWanted: -1.3,
  sentences: -0.52,
  wordsTouched: 1.95,
  sameForm: 3.37,
  sharedTopic: 1.73,
  numbersFound: 0.5,
  lightWordsFound: 0.78,
  firstTermFound: 0.87,
  newNames: 0.28,
}
