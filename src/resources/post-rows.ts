import type { Awaitable } from '../controller/awaitable.ts'
import type { PriorityRange } from '../controller/dispatcher.ts'
import { HttpError, isHttpError, type ProblemError } from '../controller/http-error.ts'
import { isResponse } from '../pipeline/answer-event.ts'
import { asHttpError, invalid, withDetails } from '../pipeline/errors.ts'
import { RANGES } from '../pipeline/stages.ts'
import type { Row } from '../query/query.ts'
import { MAX_ISSUES } from '../schema/issues.ts'
import type { Transaction } from '../stores/store.ts'
import { StoreError } from '../stores/store-error.ts'
import type { ResourceEvent } from './event.ts'
import { findKnownRefs } from './rows/refs.ts'
import { validateRow } from './rows/writes.ts'
import { presentWritten } from './stages/present.ts'

type Dispatch = (row: ResourceEvent, range: PriorityRange) => Awaitable<unknown>

/** Reports the error of one row as the error of its list. A server error is thrown unchanged. */
function errorInRow(index: number, thrown: unknown): HttpError {
  const error = asHttpError(thrown)
  if (!isHttpError(error) || error.status >= 500) throw thrown
  const errors = error.errors?.map((fault) => ({ ...fault, pointer: `/${index}${fault.pointer}` }))
  return withDetails(error, { errors, members: { index } })
}

/** Gives each row its own event. It continues after an invalid row, to report every fault. */
async function forEachRow(
  event: ResourceEvent,
  inputs: readonly unknown[],
  run: (row: ResourceEvent, hasFailed: boolean) => Promise<void>,
): Promise<void> {
  const faults: ProblemError[] = []
  for (const [index, input] of inputs.entries()) {
    try {
      await run(event.forRow(input), faults.length > 0)
    } catch (thrown) {
      const error = errorInRow(index, thrown)
      if (error.status !== 422 || !error.errors) throw error
      faults.push(...error.errors)
      // Once the database has refused a statement, the transaction may take no more.
      if (thrown instanceof StoreError || faults.length >= MAX_ISSUES) break
    }
  }
  if (faults.length > 0) throw invalid(faults)
}

/** What a row adds to the answer of its list. A listener that answers one row with a refusal refuses them all. */
function resultOf(row: ResourceEvent): unknown {
  const response = row.getResponse()
  if (response instanceof Error) throw response
  if (isResponse(response) && response.status >= 400) throw new HttpError(response.status)
  if (response !== undefined) return isResponse(response) ? undefined : response
  // A row that was stopped may not have been presented, and still have its hidden fields.
  return row.isPropagationStopped() ? undefined : row.data
}

async function oneByOne(
  event: ResourceEvent,
  inputs: readonly unknown[],
  dispatch: Dispatch,
): Promise<unknown[]> {
  const results: unknown[] = []
  await forEachRow(event, inputs, async (row, hasFailed) => {
    await dispatch(row, hasFailed ? RANGES.loadToValidate : RANGES.loadToPresent)
    const result = resultOf(row)
    if (result !== undefined) results.push(result)
  })
  return results
}

/** The same work in a few statements, where `oneByOne` makes a round trip or more for each row. */
async function inBulk(event: ResourceEvent, inputs: readonly unknown[], dispatch: Dispatch): Promise<Row[]> {
  const { model, exchange } = event
  const rows: Row[] = []
  event.knownRefs = await findKnownRefs(event, inputs)
  await forEachRow(event, inputs, async (row) => {
    await dispatch(row, RANGES.loadToValidate)
    rows.push(validateRow(model, row.input, row.validated))
  })
  try {
    return await presentWritten(event, await (exchange.transaction as Transaction).insert(model, rows))
  } catch (error) {
    throw error instanceof StoreError && error.row !== undefined ? errorInRow(error.row, error) : error
  }
}

/** Stores a list. Rows are stored one by one where one may depend on those before it, through a listener or a ref. */
export async function postRows(
  event: ResourceEvent,
  inputs: readonly unknown[],
  dispatch: Dispatch,
): Promise<void> {
  const { model, route } = event
  const isSequential =
    route.endpoint.hasHooks(route.operation) || model.fields.some(({ ref }) => ref?.target === model)
  event.data = await (isSequential ? oneByOne : inBulk)(event, inputs, dispatch)
  event.outcome.status = 201
}
