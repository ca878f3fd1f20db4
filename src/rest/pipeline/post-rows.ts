import type { Awaitable } from '../../controller/awaitable.ts'
import type { PriorityRange } from '../../controller/dispatcher.ts'
import { isHttpError, type ProblemError } from '../../controller/http-error.ts'
import { MAX_ISSUES } from '../../schema/issues.ts'
import { asRefusal, invalid, withDetails } from '../refusals.ts'
import { PARTS } from './priorities.ts'
import type { RequestEvent } from './request-event.ts'

const inRow = (index: number, errors: readonly ProblemError[]) =>
  errors.map((error) => ({ ...error, pointer: `/${index}${error.pointer}` }))

/** Runs the row stages for each row of a list. Past an invalid row it only checks, to report every fault. */
export async function postRows(
  event: RequestEvent,
  inputs: readonly unknown[],
  dispatch: (row: RequestEvent, part: PriorityRange) => Awaitable<unknown>,
): Promise<void> {
  const rows: unknown[] = []
  const errors: ProblemError[] = []
  for (const [index, input] of inputs.entries()) {
    const row = event.forRow(input)
    try {
      await dispatch(row, errors.length > 0 ? PARTS.checkingRow : PARTS.wholeRow)
      // A row that was stopped may not have been presented, and still have its hidden fields.
      const result = row.getResponse() ?? (row.isPropagationStopped() ? undefined : row.data)
      if (result instanceof Error) throw result
      if (result !== undefined) rows.push(result)
    } catch (thrown) {
      const error = asRefusal(thrown)
      if (!isHttpError(error) || error.status >= 500) throw thrown
      const here = error.errors && inRow(index, error.errors)
      if (error.status !== 422 || !here) throw withDetails(error, { errors: here, members: { index } })
      errors.push(...here)
      // Once the database has refused a statement, the transaction may take no more.
      if (error !== thrown || errors.length >= MAX_ISSUES) break
    }
  }
  if (errors.length > 0) throw invalid(errors)
  event.data = rows
  event.outcome.status = 201
}
