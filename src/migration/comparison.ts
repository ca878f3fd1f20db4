import type { Model, Resource } from '../model/model.ts'
import { type Catalog, type Column, type Index, sameNames, type Table } from '../stores/sql/catalog.ts'
import { desiredTable } from './desired-table.ts'
import { fieldIdentity, matchNames, resourceIdentity } from './match-names.ts'
import { isOwnConstraint } from './names.ts'
import type { RecordedColumn, RecordedTable } from './record.ts'
import type { Structure } from './structure.ts'
import { ruleOf } from './value-rules.ts'

/** A table as the file describes it, as it exists, and as it was recorded at the last migration. */
export interface TableComparison {
  readonly resource: Resource
  readonly desired: Table
  readonly existing: Table | undefined
  /** By the names in `existing`. */
  readonly recorded: ReadonlyMap<string, RecordedColumn>
  /** Columns that the file once named and no longer does. */
  readonly obsolete: readonly Column[]
}

export interface Comparison {
  readonly api: string
  /** Tables and columns have the names that the file uses. */
  readonly catalog: Catalog
  readonly tables: ReadonlyMap<string, TableComparison>
  /** Tables that the file once named and no longer does. */
  readonly obsolete: readonly RecordedTable[]
  /** The tables of other API files. */
  readonly others: readonly RecordedTable[]
}

/** In a table with no primary key, a unique index that others made serves as the key. */
export function changesKey({ key, indexes }: Table, desired: Table): boolean {
  if (desired.key.length === 0 || sameNames(key, desired.key)) return false
  const servesAsKey = ({ name, unique, plain, columns }: Index) =>
    unique && plain && !isOwnConstraint(name) && sameNames(columns, desired.key)
  return key.length > 0 || !indexes.some(servesAsKey)
}

export function compare(
  { name: api, tables: resources }: Model,
  structure: Structure,
  stored: Catalog,
  wholeRecord: readonly RecordedTable[],
): Comparison {
  const isOurs = (table: RecordedTable) =>
    table.api === api || resources.some((resource) => resource.table === table.name)
  const record = wholeRecord.filter(isOurs)
  const catalog = matchNames(stored, resources, structure.caseInsensitive, record)
  const constraints = [...catalog.values()].flatMap((table) => [...table.indexes, ...table.foreignKeys])
  const taken = new Set(constraints.map(({ name }) => name))
  const tables = new Map<string, TableComparison>()
  for (const resource of resources) {
    const desired = desiredTable(resource, structure, catalog, taken)
    const existing = catalog.get(resource.table)
    const before = record.find(({ name }) => name === resource.table || name === existing?.previousName)
    const recorded = new Map<string, RecordedColumn>()
    for (const { name, previousName } of existing?.columns.values() ?? []) {
      const column = before?.columns.find((known) => known.name === (previousName ?? name))
      if (column) recorded.set(name, column)
    }
    const obsolete = [...(existing?.view ? [] : (existing?.columns.values() ?? []))].filter(
      ({ name }) => recorded.has(name) && !desired.columns.has(name),
    )
    tables.set(resource.table, { resource, desired, existing, recorded, obsolete })
  }
  const obsolete = record.filter(({ name }) => !tables.has(name) && catalog.get(name)?.view === false)
  return { api, catalog, tables, obsolete, others: wholeRecord.filter((table) => !isOurs(table)) }
}

/** The record to store after the plan. Obsolete tables and columns that stay are kept in it, to be dropped later. */
export function nextRecord(
  { api, tables: compared, obsolete, others }: Comparison,
  keepObsolete: boolean,
): RecordedTable[] {
  const tables = Array.from(compared.values(), ({ resource, desired, recorded, obsolete: columns }) => {
    const named = resource.fields.map(
      (field): RecordedColumn => ({
        name: field.column,
        field: fieldIdentity(field, resource),
        storage: field.storage,
        rule: ruleOf(field),
        ref: field.ref !== undefined || undefined,
        default: desired.columns.get(field.column)?.default,
        renamedFrom: field.renamedFrom ?? recorded.get(field.column)?.renamedFrom,
      }),
    )
    const kept = keepObsolete ? columns.flatMap(({ name }) => recorded.get(name) ?? []) : []
    // Every file has the bookkeeping tables, so they have no owner.
    const owner = resource.role === 'bookkeeping' ? '' : api
    return {
      name: resource.table,
      api: owner,
      resource: resourceIdentity(resource),
      columns: [...named, ...kept],
    }
  })
  // Sorted, so that files which share a database do not keep rewriting each other's record.
  return [...tables, ...(keepObsolete ? obsolete : []), ...others].sort((a, b) => (a.name < b.name ? -1 : 1))
}
