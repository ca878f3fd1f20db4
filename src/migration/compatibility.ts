import type { StorageClass } from '../model/field-types.ts'
import type { Field, Resource } from '../model/model.ts'
import type { Catalog, Column, Table } from '../stores/sql/catalog.ts'

/** For each class of column, the other classes of field that it commonly stores. */
const COMPATIBLE: Partial<Record<StorageClass, readonly StorageClass[]>> = {
  text: ['uuid', 'bigint', 'decimal', 'date', 'datetime', 'json'],
  integer: ['bigint', 'bool'],
  bigint: ['integer', 'bool'],
  bool: ['integer'],
  decimal: ['integer', 'bigint', 'float'],
  float: ['decimal'],
  uuid: ['text'],
}

/** Whether a field can be served from a column as it is. */
export function isCompatible(column: Column, { storage }: Pick<Field, 'storage'>): boolean {
  if (column.flexible) return true
  // Files may serve MySQL's year as text too.
  if (storage === 'text' && column.baseType === 'year') return true
  if (column.storage === undefined) return storage === 'text'
  return column.storage === storage || !!COMPATIBLE[column.storage]?.includes(storage)
}

/** The most characters that a text field takes. */
export function longestValue({ maxLength, options }: Field): number {
  if (options) return Math.max(1, ...options.map((option) => [...option].length))
  return Math.max(1, maxLength ?? Number.POSITIVE_INFINITY)
}

/** Whether an insert that leaves this column out fails. */
export function needsValue(column: Column): boolean {
  return !column.nullable && column.default === undefined && !column.generated && !column.setByTrigger
}

export const isWrittenUnsafely = ({ readOnly }: Resource, { unwritable }: Table) => !readOnly && !!unwritable

/** The reasons why a resource cannot be served from the existing tables. */
export function findMismatches(resource: Resource, catalog: Catalog): string[] {
  const table = catalog.get(resource.table)
  if (!table) return [`There is no table ${resource.table}.`]
  if (table.unusable) return [`The table ${table.name} cannot be read: ${table.unusable}`]
  if (isWrittenUnsafely(resource, table)) {
    return [`The table ${table.name} cannot be written: ${table.unwritable} Or say "readOnly: true".`]
  }
  return resource.fields.flatMap((field) => {
    const column = table.columns.get(field.column)
    const place = `${table.name}.${field.column}`
    if (!column) return `There is no column ${place}. The table has ${[...table.columns.keys()].join(', ')}.`
    if (!isCompatible(column, field))
      return `${place} is ${column.nativeType}, and the file says ${field.type}.`
    const uncounted = field.generated === 'counter' && needsValue(column) && !resource.readOnly && !table.view
    return uncounted ? `${place} does not auto-increment. Declare it in fields, and name it as the key.` : []
  })
}

/** A warning for each column that an insert requires but the file does not name. */
export function unfilledColumns(resource: Resource, table: Table, except: readonly string[] = []): string[] {
  if (resource.readOnly || table.view) return []
  const known = new Set([...resource.fields.map(({ column }) => column), ...except])
  return [...table.columns.values()]
    .filter((column) => needsValue(column) && !known.has(column.name))
    .map(
      ({ name }) =>
        `${table.name}.${name} needs a value and the file does not name it, so new rows will be refused.`,
    )
}
