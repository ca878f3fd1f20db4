import { HttpError } from '../../controller/http-error.ts'
import { Budget } from '../../formats/budget.ts'
import { FormatError } from '../../formats/error.ts'
import type { Limits } from '../../model/limits.ts'
import { sentences } from '../../pipeline/errors.ts'

/** The options that keep a parser within the limits of the API. */
export function readingLimits({ depth, nodes, bodyValues }: Limits) {
  return { maxDepth: depth, maxNodes: nodes, budget: new Budget(bodyValues) }
}

export function tooManyRows({ postRows }: Limits): HttpError {
  return new HttpError(413, `One POST takes at most ${postRows} rows (limits.postRows).`, {
    code: 'limit_exceeded',
  })
}

const LIMIT_KEYS = {
  maxBytes: 'bodyBytes',
  maxDepth: 'depth',
  maxNodes: 'nodes',
  maxValues: 'bodyValues',
  maxRows: 'postRows',
}

/** Turns a `FormatError` into the 400 for a body that cannot be read. Any other error is returned unchanged. */
export function malformedBody(error: unknown): unknown {
  if (!(error instanceof FormatError)) return error
  const { reason, line, column, limit, hint } = error
  const cause = `The body cannot be read at line ${line}, column ${column}: ${reason}`
  return new HttpError(
    400,
    limit ? `${cause} (limits.${LIMIT_KEYS[limit]}).` : sentences(`${cause}.`, hint),
    {
      code: error.code === 'limit' ? 'limit_exceeded' : 'malformed_body',
      members: { line, column },
    },
  )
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
