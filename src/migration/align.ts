import type { Resource } from '../model/model.ts'
import { byName, type Catalog, type Table } from '../stores/sql/catalog.ts'
import { fieldIdentity, resourceIdentity } from './identity.ts'
import { foldName } from './names.ts'
import type { RecordedTable } from './record.ts'
import type { Structure } from './structure.ts'

/** A table's name in the file, and those of its columns by their names in the database. */
interface Naming {
  readonly name: string
  readonly renamed: boolean
  readonly columns: ReadonlyMap<string, { readonly name: string; readonly renamed: boolean }>
}

function find<Named>(things: ReadonlyMap<string, Named>, name: string, caseless: boolean): Named | undefined {
  if (things.has(name) || !caseless) return things.get(name)
  return [...things].find(([other]) => foldName(other) === foldName(name))?.[1]
}

/**
 * The catalog in the file's words: with its letter case, where the database ignores that, and, given the
 * `record` of the last migration, with every pending rename done and the old name in `was`.
 */
export function align(
  catalog: Catalog,
  resources: readonly Resource[],
  caseless: Structure['caseless'],
  record?: readonly RecordedTable[],
): Catalog {
  const namings = new Map<string, Naming>()
  const present = new Set(resources.map(({ table }) => find(catalog, table, caseless.tables)))
  for (const resource of resources) {
    const direct = find(catalog, resource.table, caseless.tables)
    const before = record?.find((recorded) => recorded.resource === resourceIdentity(resource))
    const oldName = before?.name ?? record?.find(({ name }) => name === resource.renamedFrom)?.name
    const moved = oldName === undefined ? undefined : find(catalog, oldName, caseless.tables)
    const table = direct ?? (present.has(moved) ? undefined : moved)
    if (!table) continue
    const recorded = record?.find(({ name }) => name === resource.table) ?? before
    const columns = nameColumns(table, resource, caseless.columns, record && (recorded?.columns ?? []))
    namings.set(table.name, { name: resource.table, renamed: !direct, columns })
  }
  for (const { name } of record ?? []) {
    const table = find(catalog, name, caseless.tables)
    if (table && !namings.has(table.name)) {
      namings.set(table.name, { name, renamed: false, columns: new Map() })
    }
  }
  return byName(Array.from(catalog.values(), (table) => rename(table, namings)))
}

function nameColumns(
  table: Table,
  resource: Resource,
  caseless: boolean,
  recorded?: RecordedTable['columns'],
): Naming['columns'] {
  const names = new Map<string, { name: string; renamed: boolean }>()
  const missing = resource.fields.filter((field) => {
    const column = find(table.columns, field.column, caseless)
    if (column) names.set(column.name, { name: field.column, renamed: false })
    return !column
  })
  for (const field of recorded ? missing : []) {
    const columnOf = (identity?: string) => recorded?.find((column) => column.field === identity)?.name
    const source = [field.renamedFrom, columnOf(field.renamedFrom), columnOf(fieldIdentity(field, resource))]
      .map((name) => (name === undefined ? undefined : find(table.columns, name, caseless)))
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
    return { ...column, name, was: renamed ? column.name : undefined }
  })
  return {
    ...table,
    name: naming?.name ?? table.name,
    was: naming?.renamed ? table.name : undefined,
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
