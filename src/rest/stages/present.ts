import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import { isMap } from '../../formats/document.ts'
import type { Row } from '../../stores/query.ts'
import { mayRead } from '../access/grants.ts'
import { JsonText } from '../pipeline/json-text.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { wholeView } from '../query/view.ts'
import { projection, withIncludes } from '../rows/includes.ts'
import { pick, withoutHiddenAnywhere } from '../rows/visible.ts'

const WHOLE = wholeView()

function present(event: RequestEvent, rows: readonly Row[]): Awaitable<Row[]> {
  const view = event.selection?.view ?? WHOLE
  return view.includes.size > 0 ? withIncludes(event, rows, view) : rows.map(projection(event.model, view))
}

export function presentList(event: RequestEvent): Awaitable<unknown> {
  // The loader leaves rows as text only where all of each is to be shown.
  if (event.rawData instanceof JsonText || !Array.isArray(event.data)) return
  return andThen(present(event, event.data), (rows) => event.setParameter('data', rows))
}

export function presentRow(event: RequestEvent): Awaitable<unknown> {
  const { model, data: row } = event
  if (!isMap(row)) return
  if (event.route.operation.writes && !mayRead(event, model, row)) {
    // Whoever may write a row but not read it learns only its key.
    event.outcome.version = undefined
    return event.setParameter('data', pick(row, model.key))
  }
  return andThen(present(event, [row]), ([shown]) => event.setParameter('data', shown))
}

/** `presentRow` for many rows that were written, at one query a relation. */
export async function presentWritten(event: RequestEvent, rows: readonly Row[]): Promise<Row[]> {
  const { model } = event
  const readable = new Set(rows.filter((row) => mayRead(event, model, row)))
  const shown = (await present(event, [...readable])).values()
  return rows.map((row) => (readable.has(row) ? (shown.next().value as Row) : pick(row, model.key)))
}

export function presentResult(event: RequestEvent): void {
  event.data = withoutHiddenAnywhere(event.model, event.data)
}
