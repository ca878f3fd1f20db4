import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import { isMap } from '../../formats/document.ts'
import { JsonText } from '../../pipeline/json-text.ts'
import type { Row } from '../../query/query.ts'
import type { ResourceEvent } from '../event.ts'
import { wholeView } from '../query-string/view.ts'
import { pick, projection, withIncludes } from '../rows/includes.ts'

const WHOLE = wholeView()

function present(event: ResourceEvent, rows: readonly Row[]): Awaitable<Row[]> {
  const view = event.selection?.view ?? WHOLE
  return view.includes.size > 0
    ? withIncludes(event, rows, view)
    : rows.map(projection(event.model, view, event.access))
}

export function presentList(event: ResourceEvent): Awaitable<unknown> {
  // The loader leaves rows as text only where all of each is to be shown.
  if (event.rawData instanceof JsonText || !Array.isArray(event.data)) return
  return andThen(present(event, event.data), (rows) => event.setParameter('data', rows))
}

export function presentRow(event: ResourceEvent): Awaitable<unknown> {
  const { model, data: row } = event
  if (!isMap(row)) return
  if (event.route.operation.writes && !event.access.canRead(model, row)) {
    // Whoever may write a row but not read it learns only its key.
    event.outcome.version = undefined
    return event.setParameter('data', pick(row, model.key))
  }
  return andThen(present(event, [row]), ([shown]) => event.setParameter('data', shown))
}

/** `presentRow` for many rows that were written, at one query a relation. */
export async function presentWritten(event: ResourceEvent, rows: readonly Row[]): Promise<Row[]> {
  const { model } = event
  const readable = new Set(rows.filter((row) => event.access.canRead(model, row)))
  const shown = (await present(event, [...readable])).values()
  return rows.map((row) => (readable.has(row) ? (shown.next().value as Row) : pick(row, model.key)))
}

export function presentResult(event: ResourceEvent): void {
  event.data = event.access.redactResult(event.model, event.data)
}
