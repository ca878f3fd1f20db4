import { setKey } from '../../formats/document.ts'
import type { Field, Relation, Resource } from '../../model/model.ts'
import { badParameter } from '../../pipeline/errors.ts'
import type { Row } from '../../query/query.ts'
import type { Visibility } from '../access/visibility.ts'
import type { ResourceEvent } from '../event.ts'
import type { View } from '../query-string/view.ts'

/** A row, and how often it stands in the answer. */
interface Shown {
  readonly row: Row
  readonly times: number
}

export function pick(row: Row, fields: readonly Field[]): Row {
  const picked: Row = {}
  for (const { name } of fields) setKey(picked, name, row[name])
  return picked
}

/** The fields of each row that a view shows. */
export function projection(resource: Resource, { fields }: View, visibility: Visibility): (row: Row) => Row {
  const picked = fields && resource.fields.filter((field) => fields.has(field))
  return picked ? (row) => pick(row, picked) : (row) => visibility.redact(resource, row)
}

/** Takes one query, whatever the number of keys. */
async function relatedRows(event: ResourceEvent, relation: Relation, keys: unknown[], limit: number) {
  if (keys.length === 0) return []
  const { target, remote, through } = relation
  const { reader } = event.exchange
  const where = await event.access.scope(target)
  if (through) return reader.selectLinked(relation, keys, { where, sort: [], limit })
  const query = { where: [{ field: remote.name, op: 'in' as const, value: keys }, ...where], sort: [], limit }
  return (await reader.select(target, query)).map((row) => ({ key: row[remote.name], row }))
}

async function show(
  event: ResourceEvent,
  resource: Resource,
  rows: readonly Shown[],
  view: View,
): Promise<Row[]> {
  const project = projection(resource, view, event.access)
  const answers = rows.map(({ row }) => (view.includes.size > 0 ? { ...project(row) } : project(row)))
  const { exchange } = event
  const { includedRows } = event.limits

  for (const [relation, inner] of view.includes) {
    const timesByKey = new Map<unknown, number>()
    for (const { row, times } of rows) {
      const key = row[relation.local.name]
      if (key !== null && key !== undefined) timesByKey.set(key, (timesByKey.get(key) ?? 0) + times)
    }
    const found = await relatedRows(
      event,
      relation,
      [...timesByKey.keys()],
      includedRows - exchange.includedRows + 1,
    )
    const related = found.map(({ key, row }) => ({ key, row, times: timesByKey.get(key) ?? 0 }))
    // A row counts each time that it is shown, or nested includes could multiply a few rows into millions.
    for (const { times } of related) exchange.includedRows += Math.max(times, 1)
    if (exchange.includedRows > includedRows) {
      const message = `An answer includes at most ${includedRows} rows (limits.includedRows).`
      throw badParameter('include', message, 'Lower the limit, or use the nested list.', 'limit_exceeded')
    }

    const shown = await show(event, relation.target, related, inner)
    const byKey = new Map<unknown, Row[]>()
    for (const [index, { key }] of related.entries()) {
      byKey.get(key)?.push(shown[index] as Row) ?? byKey.set(key, [shown[index] as Row])
    }
    for (const [index, { row }] of rows.entries()) {
      const own = byKey.get(row[relation.local.name]) ?? []
      setKey(answers[index] as Row, relation.name, relation.kind === 'one' ? (own[0] ?? null) : own)
    }
  }
  return answers
}

/** Rows as a view shows them, with the related rows that it includes. */
export function withIncludes(event: ResourceEvent, rows: readonly Row[], view: View): Promise<Row[]> {
  return show(
    event,
    event.model,
    rows.map((row) => ({ row, times: 1 })),
    view,
  )
}
