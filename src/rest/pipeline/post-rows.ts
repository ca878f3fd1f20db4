import type { Awaitable } from '../../controller/awaitable.ts'
import type { PriorityRange } from '../../controller/dispatcher.ts'
import { HttpError, isHttpError, type ProblemError } from '../../controller/http-error.ts'
import { MAX_ISSUES } from '../../schema/issues.ts'
import type { Row } from '../../stores/query.ts'
import type { Transaction } from '../../stores/store.ts'
import { StoreError } from '../../stores/store-error.ts'
import { asRefusal, invalid, withDetails } from '../refusals.ts'
import { findSoundRefs } from '../rows/refs.ts'
import { soundRow } from '../rows/writes.ts'
import { presentWritten } from '../stages/present.ts'
import { isResponse } from './answer-event.ts'
import { PARTS } from './priorities.ts'
import type { RequestEvent } from './request-event.ts'

type Dispatch = (row: RequestEvent, part: PriorityRange) => Awaitable<unknown>

/** The refusal of one row, as that of its list. What is no fault of the row is thrown as it is. */
function inRow(index: number, thrown: unknown): HttpError {
  const error = asRefusal(thrown)
  if (!isHttpError(error) || error.status >= 500) throw thrown
  const errors = error.errors?.map((fault) => ({ ...fault, pointer: `/${index}${fault.pointer}` }))
  return withDetails(error, { errors, members: { index } })
}

/** Gives each row its own event. Past an invalid row it goes on, to report every fault. */
async function forEachRow(
  event: RequestEvent,
  inputs: readonly unknown[],
  run: (row: RequestEvent, isLost: boolean) => Promise<void>,
): Promise<void> {
  const faults: ProblemError[] = []
  for (const [index, input] of inputs.entries()) {
    try {
      await run(event.forRow(input), faults.length > 0)
    } catch (thrown) {
      const error = inRow(index, thrown)
      if (error.status !== 422 || !error.errors) throw error
      faults.push(...error.errors)
      // Once the database has refused a statement, the transaction may take no more.
      if (thrown instanceof StoreError || faults.length >= MAX_ISSUES) break
    }
  }
  if (faults.length > 0) throw invalid(faults)
}

/** What a row adds to the answer of its list. A listener that answers one row with a refusal refuses them all. */
function resultOf(row: RequestEvent): unknown {
  const response = row.getResponse()
  if (response instanceof Error) throw response
  if (isResponse(response) && response.status >= 400) throw new HttpError(response.status)
  if (response !== undefined) return isResponse(response) ? undefined : response
  // A row that was stopped may not have been presented, and still have its hidden fields.
  return row.isPropagationStopped() ? undefined : row.data
}

async function oneByOne(
  event: RequestEvent,
  inputs: readonly unknown[],
  dispatch: Dispatch,
): Promise<unknown[]> {
  const results: unknown[] = []
  await forEachRow(event, inputs, async (row, isLost) => {
    await dispatch(row, isLost ? PARTS.checkingRow : PARTS.wholeRow)
    const result = resultOf(row)
    if (result !== undefined) results.push(result)
  })
  return results
}

/** The same work in a few statements, where `oneByOne` makes a round trip or more for each row. */
async function together(event: RequestEvent, inputs: readonly unknown[], dispatch: Dispatch): Promise<Row[]> {
  const { model, exchange } = event
  const rows: Row[] = []
  event.soundRefs = await findSoundRefs(event, inputs)
  await forEachRow(event, inputs, async (row) => {
    await dispatch(row, PARTS.checkingRow)
    rows.push(soundRow(model, row.input, row.validated))
  })
  try {
    return await presentWritten(event, await (exchange.transaction as Transaction).insert(model, rows))
  } catch (error) {
    throw error instanceof StoreError && error.row !== undefined ? inRow(error.row, error) : error
  }
}

/** Stores a list. Its rows take turns where one may depend on those before: through a listener, or a ref. */
export async function postRows(
  event: RequestEvent,
  inputs: readonly unknown[],
  dispatch: Dispatch,
): Promise<void> {
  const { model, route } = event
  const takesTurns =
    route.endpoint.isChanged(route.operation) || model.fields.some(({ ref }) => ref?.target === model)
  event.data = await (takesTurns ? oneByOne : together)(event, inputs, dispatch)
  event.outcome.status = 201
}
