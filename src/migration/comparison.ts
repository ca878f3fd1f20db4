import type { Model, Resource } from '../model/model.ts'
import { type Catalog, type Column, sameNames, type Table } from '../stores/sql/catalog.ts'
import { align } from './align.ts'
import { fieldIdentity, resourceIdentity } from './identity.ts'
import type { RecordedColumn, RecordedTable } from './record.ts'
import { ruleOf } from './rule.ts'
import type { Structure } from './structure.ts'
import { wantedTable } from './wanted.ts'

/** One table three ways: as the file wants it, as it is, and as the file had it at the last migration. */
export interface Pair {
  readonly resource: Resource
  readonly wanted: Table
  readonly existing: Table | undefined
  /** By the names in `existing`. */
  readonly recorded: ReadonlyMap<string, RecordedColumn>
  /** Columns that the file once named and no longer does. */
  readonly leftovers: readonly Column[]
}

export interface Comparison {
  readonly api: string
  /** In the file's words. */
  readonly catalog: Catalog
  readonly pairs: ReadonlyMap<string, Pair>
  /** Tables that the file once named and no longer does. */
  readonly leftovers: readonly RecordedTable[]
  /** The tables of other API files. */
  readonly others: readonly RecordedTable[]
}

export const getsNewKey = (existing: Table, wanted: Table) =>
  wanted.key.length > 0 && !sameNames(existing.key, wanted.key)

export function compare(
  { name: api, tables: resources }: Model,
  structure: Structure,
  stored: Catalog,
  wholeRecord: readonly RecordedTable[],
): Comparison {
  const isOurs = (table: RecordedTable) =>
    table.api === api || resources.some((resource) => resource.table === table.name)
  const record = wholeRecord.filter(isOurs)
  const catalog = align(stored, resources, structure.caseless, record)
  const constraints = [...catalog.values()].flatMap((table) => [...table.indexes, ...table.foreignKeys])
  const taken = new Set(constraints.map(({ name }) => name))
  const pairs = new Map<string, Pair>()
  for (const resource of resources) {
    const wanted = wantedTable(resource, structure, catalog, taken)
    const existing = catalog.get(resource.table)
    const before = record.find(({ name }) => name === resource.table || name === existing?.was)
    const recorded = new Map<string, RecordedColumn>()
    for (const { name, was } of existing?.columns.values() ?? []) {
      const column = before?.columns.find((known) => known.name === (was ?? name))
      if (column) recorded.set(name, column)
    }
    const leftovers = [...(existing?.view ? [] : (existing?.columns.values() ?? []))].filter(
      ({ name }) => recorded.has(name) && !wanted.columns.has(name),
    )
    pairs.set(resource.table, { resource, wanted, existing, recorded, leftovers })
  }
  const leftovers = record.filter(({ name }) => !pairs.has(name) && catalog.get(name)?.view === false)
  return { api, catalog, pairs, leftovers, others: wholeRecord.filter((table) => !isOurs(table)) }
}

/** What to record once the plan is applied. Leftovers that stay are remembered, to be dropped later. */
export function nextRecord(
  { api, pairs, leftovers, others }: Comparison,
  keepLeftovers: boolean,
): RecordedTable[] {
  const tables = Array.from(pairs.values(), ({ resource, wanted, recorded, leftovers: columns }) => {
    const named = resource.fields.map(
      (field): RecordedColumn => ({
        name: field.column,
        field: fieldIdentity(field, resource),
        storage: field.storage,
        rule: ruleOf(field),
        ref: field.ref !== undefined || undefined,
        default: wanted.columns.get(field.column)?.default,
        renamedFrom: field.renamedFrom ?? recorded.get(field.column)?.renamedFrom,
      }),
    )
    const kept = keepLeftovers ? columns.flatMap(({ name }) => recorded.get(name) ?? []) : []
    // Every file has the bookkeeping tables, so they are no file's own.
    const owner = resource.role === 'bookkeeping' ? '' : api
    return {
      name: resource.table,
      api: owner,
      resource: resourceIdentity(resource),
      columns: [...named, ...kept],
    }
  })
  // In one order, so that files which share a database do not rewrite the record in turn.
  return [...tables, ...(keepLeftovers ? leftovers : []), ...others].sort((a, b) =>
    a.name < b.name ? -1 : 1,
  )
}
