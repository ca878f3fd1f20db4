import type { Field, Resource } from '../model/model.ts'
import { byName, type Catalog, type Table } from '../stores/sql/catalog.ts'
import { foldName } from './names.ts'
import type { RecordedTable } from './record.ts'
import type { Structure } from './structure.ts'

/** A table's name in the file, and those of its columns by their names in the database. */
interface Naming {
  readonly name: string
  readonly renamed: boolean
  readonly columns: ReadonlyMap<string, { readonly name: string; readonly renamed: boolean }>
}

function find<Named>(
  things: ReadonlyMap<string, Named>,
  name: string,
  caseInsensitive: boolean,
): Named | undefined {
  if (things.has(name) || !caseInsensitive) return things.get(name)
  return [...things].find(([other]) => foldName(other) === foldName(name))?.[1]
}

/**
 * Renames the tables and columns of a catalog to the names that the file uses. Letter case is matched where the
 * database ignores it. With the `record` of the last migration, pending renames are applied too, and the current
 * name goes into `previousName`.
 */
export function matchNames(
  catalog: Catalog,
  resources: readonly Resource[],
  caseInsensitive: Structure['caseInsensitive'],
  record?: readonly RecordedTable[],
): Catalog {
  const namings = new Map<string, Naming>()
  const present = new Set(resources.map(({ table }) => find(catalog, table, caseInsensitive.tables)))
  for (const resource of resources) {
    const direct = find(catalog, resource.table, caseInsensitive.tables)
    const before = record?.find((recorded) => recorded.resource === resourceIdentity(resource))
    const oldName = before?.name ?? record?.find(({ name }) => name === resource.renamedFrom)?.name
    const moved = oldName === undefined ? undefined : find(catalog, oldName, caseInsensitive.tables)
    const table = direct ?? (present.has(moved) ? undefined : moved)
    if (!table) continue
    const recorded = record?.find(({ name }) => name === resource.table) ?? before
    const columns = nameColumns(table, resource, caseInsensitive.columns, record && (recorded?.columns ?? []))
    namings.set(table.name, { name: resource.table, renamed: !direct, columns })
  }
  for (const { name } of record ?? []) {
    const table = find(catalog, name, caseInsensitive.tables)
    if (table && !namings.has(table.name)) {
      namings.set(table.name, { name, renamed: false, columns: new Map() })
    }
  }
  return byName(Array.from(catalog.values(), (table) => rename(table, namings)))
}

function nameColumns(
  table: Table,
  resource: Resource,
  caseInsensitive: boolean,
  recorded?: RecordedTable['columns'],
): Naming['columns'] {
  const names = new Map<string, { name: string; renamed: boolean }>()
  const missing = resource.fields.filter((field) => {
    const column = find(table.columns, field.column, caseInsensitive)
    if (column) names.set(column.name, { name: field.column, renamed: false })
    return !column
  })
  for (const field of recorded ? missing : []) {
    const columnOf = (identity?: string) => recorded?.find((column) => column.field === identity)?.name
    const source = [field.renamedFrom, columnOf(field.renamedFrom), columnOf(fieldIdentity(field, resource))]
      .map((name) => (name === undefined ? undefined : find(table.columns, name, caseInsensitive)))
      .find((column) => column && !names.has(column.name))
    if (source) names.set(source.name, { name: field.column, renamed: true })
  }
  return names
}

function rename(table: Table, namings: ReadonlyMap<string, Naming>): Table {
  const naming = namings.get(table.name)
  const columnsOf = (owner: string, names: readonly string[]) =>
    names.map((name) => namings.get(owner)?.columns.get(name)?.name ?? name)
  const columns = Array.from(table.columns.values(), (column) => {
    const { name = column.name, renamed = false } = naming?.columns.get(column.name) ?? {}
    return { ...column, name, previousName: renamed ? column.name : undefined }
  })
  return {
    ...table,
    name: naming?.name ?? table.name,
    previousName: naming?.renamed ? table.name : undefined,
    columns: byName(columns),
    key: columnsOf(table.name, table.key),
    indexes: table.indexes.map((index) => ({ ...index, columns: columnsOf(table.name, index.columns) })),
    foreignKeys: table.foreignKeys.map((foreignKey) => ({
      ...foreignKey,
      columns: columnsOf(table.name, foreignKey.columns),
      table: namings.get(foreignKey.table)?.name ?? foreignKey.table,
      references: columnsOf(foreignKey.table, foreignKey.references),
    })),
  }
}

/**
 * Identifies a resource across renames of its table. A join table's names derive from the tables that it joins, so
 * it is identified by its link.
 */
export function resourceIdentity(resource: Resource): string {
  if (resource.role !== 'join') return resource.name
  return resource.fields
    .map((field) => fieldIdentity(field, resource))
    .sort()
    .join(' ')
}

export function fieldIdentity(field: Field, { role }: Resource): string {
  const side = role === 'join' ? field.ref?.target : undefined
  const link = [...(side?.relations.values() ?? [])].find(({ through }) => through?.from === field)
  return side && link ? `${side.name}/${link.name}` : field.name
}

/** Whether a recorded column belongs to a join table. */
export const isSideOfLink = ({ name, field }: { name: string; field: string }) =>
  field !== name && field.includes('/')
