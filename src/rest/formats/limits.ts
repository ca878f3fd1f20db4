import { HttpError } from '../../controller/http-error.ts'
import { Budget } from '../../formats/budget.ts'
import type { Limits } from '../../model/limits.ts'

/** What holds one reading of a body to the limits of the API. */
export function readingLimits({ depth, nodes, bodyValues }: Limits) {
  return { maxDepth: depth, maxNodes: nodes, budget: new Budget(bodyValues) }
}

export function tooManyRows({ postRows }: Limits): HttpError {
  return new HttpError(413, `One POST takes at most ${postRows} rows (limits.postRows).`, {
    code: 'limit_exceeded',
  })
}

const MANY_VALUES = 200_000

function countValues(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1
  return (Array.isArray(value) ? value : Object.values(value)).reduce(
    (sum, item) => sum + countValues(item),
    1,
  )
}

/** Whether an answer has so many values that a line for each would cost too much memory. */
export const isHuge = (body: unknown): boolean => countValues(body) > MANY_VALUES
