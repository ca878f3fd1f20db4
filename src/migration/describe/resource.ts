import type { ResourceDefinition } from '../../model/definition.ts'
import { literalKey } from '../../model/literally.ts'
import { RESERVED_PATHS } from '../../model/names.ts'
import {
  type Catalog,
  type Column,
  type ForeignKey,
  sameNames,
  type Table,
} from '../../stores/sql/catalog.ts'
import { typeOf, withDefault } from './field-type.ts'
import { keyOf, refOf, uniqueGroupsOf } from './relations.ts'

/** No brackets, no control characters, and no space at either end. */
const PLAIN_NAME = /^[^\s()](?:[^()\p{Cc}]*[^\s()])?$/u
/** Such as `Sales (old)`, which `ref(…)` can still hold. */
const ENDS_IN_BRACKETS = /^[^\s()][^()\p{Cc}]*\([^()\p{Cc}]*\)$/u

/** A table's own name, unless that cannot be a path or the target of a `ref`. */
export function resourceName(table: string, tables: Catalog): string {
  if (!RESERVED_PATHS.includes(table) && (PLAIN_NAME.test(table) || ENDS_IN_BRACKETS.test(table)))
    return table
  let name = `${table.replace(/[\s()\p{Cc}]/gu, '_')}_table`
  while (tables.has(name)) name += '_'
  return name
}

const oneOrMore = (names: readonly string[]) => (names.length === 1 ? (names[0] as string) : names)
const unlessEmpty = <Item>(list: readonly Item[]) => (list.length > 0 ? list : undefined)

export function describeTable(table: Table, tables: Catalog): ResourceDefinition {
  const name = resourceName(table.name, tables)
  const key = keyOf(table)
  const writable = key.length > 0 && !table.view && !table.unwritable
  const fields = [...table.columns.values()].map((column) => describeColumn(column, table, tables))
  const namesWhere = (has: 'generated' | 'readOnly') =>
    writable ? unlessEmpty(fields.filter((field) => field[has]).map(({ name }) => name)) : undefined
  const onDelete = fields.flatMap(({ name, onDelete }) => (onDelete ? [[name, onDelete] as const] : []))
  const definition: ResourceDefinition = {
    description: table.description,
    table: name === table.name ? undefined : table.name,
    key: oneOrMore(key),
    generated: namesWhere('generated'),
    readOnly: writable ? namesWhere('readOnly') : true,
    fields: Object.fromEntries(fields.map(({ name, type }) => [literalKey(name), type])),
    unique: unlessEmpty(
      uniqueGroupsOf(table)
        .filter((group) => !sameNames(group, key))
        .map(oneOrMore),
    ),
    onDelete: onDelete.length > 0 ? Object.fromEntries(onDelete) : undefined,
  }
  return Object.fromEntries(
    Object.entries(definition).filter(([, value]) => value !== undefined),
  ) as typeof definition
}

/** What to write inside `ref(…)`, or undefined if the name of the column cannot stand there. */
function refTarget({ table, references }: ForeignKey, tables: Catalog): string | undefined {
  const resource = resourceName(table, tables)
  if (sameNames(references, keyOf(tables.get(table) as Table))) return resource
  const text = `${resource}.${references[0]}`
  const isAmbiguous = [...tables.keys()].some(
    (other) => other.length > resource.length && `${text}.`.startsWith(`${other}.`),
  )
  return PLAIN_NAME.test(references[0] ?? '') && !isAmbiguous ? text : undefined
}

function describeColumn(column: Column, table: Table, tables: Catalog) {
  const foreignKey = refOf(table, column, tables)
  const target = foreignKey && refTarget(foreignKey, tables)
  const ref = target === undefined ? undefined : foreignKey
  const isKey = keyOf(table).includes(column.name)
  const nullable = (column.nullable || column.zeroDates === 'stored') && !isKey
  const bare = ref ? `ref(${target})` : typeOf(column)
  const type = nullable && bare !== 'json' ? `?${bare}` : bare
  const defaulted = column.generated || isKey ? undefined : withDefault(type, column)
  const description = column.description?.replace(/\s+/g, ' ').trim()
  const { onDelete } = ref ?? {}
  return {
    name: column.name,
    type: (defaulted ?? type) + (description ? ` -- ${description}` : ''),
    // SQLite would count up a key that points to another row, which nobody wants.
    generated: column.generated
      ? !(ref && column.generated === 'counter')
      : column.default === undefined
        ? column.setByTrigger && !column.nullable
        : !defaulted,
    readOnly: column.readOnly || column.generated === 'computed' || column.always,
    onDelete: onDelete === 'cascade' || (onDelete === 'setNull' && nullable) ? onDelete : undefined,
  }
}
