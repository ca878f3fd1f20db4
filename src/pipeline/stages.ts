/** The priority of each stage. A listener that is given none has 0: after `validate` and before `save`. */
export const stages = Object.freeze({
  authenticate: 500,
  authorize: 400,
  decode: 300,
  load: 200,
  validate: 100,
  save: -100,
  present: -200,
  hydrate: -300,

  filter: 300,
  sort: 200,
  page: 100,

  problem: 300,
  encode: 200,
  headers: 100,
})

/** A step of the process phase, of building a list's query, or of the response phase. */
export type Stage = keyof typeof stages

export function priorityOf(stage: Stage): number {
  if (Object.hasOwn(stages, stage)) return stages[stage]
  throw new TypeError(`There is no stage "${stage}". The stages are ${Object.keys(stages).join(', ')}.`)
}

/** The priority of a listener that runs just before a stage. */
export const before = (stage: Stage): number => priorityOf(stage) + 10

/** The priority of a listener that runs just after a stage. */
export const after = (stage: Stage): number => priorityOf(stage) - 10

export const isResponseStage = (stage: Stage): boolean =>
  stage === 'problem' || stage === 'encode' || stage === 'headers'

const TOP = Number.POSITIVE_INFINITY
// Nothing compares with NaN, so no priority is too low for it.
const BOTTOM = Number.NaN
const beforeLoad = (stages.decode + stages.load) / 2
const afterValidate = stages.validate / 2
const afterPresent = (stages.present + stages.hydrate) / 2

/** The ranges of the process phase that a controller wraps or repeats. */
export const RANGES = {
  beforeTransaction: { highest: TOP, above: beforeLoad },
  inTransaction: { highest: beforeLoad, above: BOTTOM },
  loadToValidate: { highest: beforeLoad, above: afterValidate },
  loadToPresent: { highest: beforeLoad, above: afterPresent },
  afterPresent: { highest: afterPresent, above: BOTTOM },
} as const
