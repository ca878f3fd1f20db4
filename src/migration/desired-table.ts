import { writeJson } from '../formats/json/write.ts'
import type { Field, Resource } from '../model/model.ts'
import {
  byName,
  type Catalog,
  type Column,
  type ColumnType,
  type ForeignKey,
  type Index,
  type Table,
} from '../stores/sql/catalog.ts'
import { isCompatible } from './compatibility.ts'
import { constraintName } from './names.ts'
import type { Structure } from './structure.ts'

/** The table that Kairos would make for a resource. `taken` holds the constraint names in use. */
export function desiredTable(
  resource: Resource,
  structure: Structure,
  catalog: Catalog,
  taken: Set<string>,
): Table {
  const columns = resource.fields.map((field): Column => {
    const type = structure.columnType(field, resource, referencedColumn(field, catalog))
    const isCounter = field.generated === 'counter' && resource.key.length === 1 && resource.key[0] === field
    return {
      ...type,
      name: field.column,
      nullable: field.nullable && !resource.key.includes(field),
      default: isCounter ? undefined : defaultOf(field, type, structure),
      generated: isCounter ? 'counter' : undefined,
    }
  })
  return {
    name: resource.table,
    view: false,
    columns: byName(columns),
    key: namesOf(resource.key),
    indexes: indexesOf(resource, taken),
    foreignKeys: resource.fields.flatMap((field) => foreignKeyOf(field, resource, taken) ?? []),
  }
}

const namesOf = (fields: readonly Field[]) => fields.map(({ column }) => column)

function referencedColumn({ ref }: Field, catalog: Catalog): Column | undefined {
  const key = ref?.field
  const column = key && catalog.get(ref.target.table)?.columns.get(key.column)
  const stays =
    key && column && isCompatible(column, key) && (column.storage === key.storage || key.type === 'int')
  return stays ? column : undefined
}

/** The field's default is also the column's, which fills stored rows and lets an instance with an older file insert. */
function defaultOf(field: Field, type: ColumnType, structure: Structure): string | undefined {
  const { storage } = field
  const value = field.default?.value ?? null
  if (value === null) {
    const clock = field.timestamp !== undefined || field.generated === 'database'
    return clock && (storage === 'date' || storage === 'datetime') ? structure.now(storage) : undefined
  }
  if (storage === 'bytes') return structure.bytes(Buffer.from(String(value), 'base64').toString('hex'))
  return structure.constant(storage === 'json' ? writeJson(value) : String(value), type)
}

function indexesOf(resource: Resource, taken: Set<string>): Index[] {
  const indexes: Index[] = []
  const seen = new Set([JSON.stringify(namesOf(resource.key))])
  const add = (fields: readonly Field[], unique: boolean) => {
    const columns = namesOf(fields)
    if (seen.has(JSON.stringify(columns))) return
    seen.add(JSON.stringify(columns))
    const name = constraintName(unique ? 'unique' : 'index', resource.table, columns, taken)
    indexes.push({ name, columns, unique, plain: true })
  }
  for (const group of resource.unique) add(group, true)
  for (const group of resource.index) add(group, false)
  const leading = new Set([resource.key, ...resource.unique].map(([first]) => first))
  for (const field of resource.fields) if (field.ref && !leading.has(field)) add([field], false)
  return indexes
}

function foreignKeyOf(
  { ref, column }: Field,
  resource: Resource,
  taken: Set<string>,
): ForeignKey | undefined {
  if (!ref || ref.target.source) return undefined
  return {
    name: constraintName('ref', resource.table, [column], taken),
    columns: [column],
    table: ref.target.table,
    references: [ref.field.column],
    onDelete: ref.onDelete,
  }
}
