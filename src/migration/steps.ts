import type { Column, ColumnType, ForeignKey, Index, Table } from '../stores/sql/catalog.ts'

/** One change of structure. Tables and columns go by the names that they have once renames are done. */
export type Step = { readonly table: string } & (
  | { readonly kind: 'createTable'; readonly desired: Table }
  | { readonly kind: 'renameTable'; readonly from: string }
  | { readonly kind: 'dropTable' }
  | { readonly kind: 'renameColumn'; readonly from: string; readonly to: string }
  | { readonly kind: 'addColumn'; readonly column: Column }
  | ColumnChange
  /** The column is unchanged, but the file now allows different values in it. */
  | { readonly kind: 'changeRule'; readonly column: Column; readonly stricter: boolean }
  | { readonly kind: 'dropColumn'; readonly column: Column }
  | { readonly kind: 'changeKey'; readonly from: readonly string[]; readonly to: readonly string[] }
  | { readonly kind: 'addIndex' | 'dropIndex'; readonly index: Index }
  /** A key that is `replaced` is added again by a later step. */
  | { readonly kind: 'dropForeignKey'; readonly foreignKey: ForeignKey; readonly replaced?: boolean }
  | ForeignKeyAddition
)

export interface ForeignKeyAddition {
  readonly kind: 'addForeignKey'
  readonly foreignKey: ForeignKey
  /** The key that was dropped for this one, which may be the very same. */
  readonly replaces?: ForeignKey
  /** The primary key of its target changes in this migration. */
  readonly targetKeyChanges?: boolean
}

export interface ColumnChange {
  readonly kind: 'changeColumn'
  readonly from: Column
  readonly to: Column
  /** The column gets a new type. */
  readonly retype: boolean
}

/** What a step does, as a phrase that starts with a verb. */
export function describeStep(step: Step): string {
  const { table } = step
  switch (step.kind) {
    case 'createTable':
      return `create table ${table}`
    case 'renameTable':
      return `rename table ${step.from} to ${table}`
    case 'dropTable':
      return `drop table ${table}`
    case 'renameColumn':
      return `rename column ${table}.${step.from} to ${step.to}`
    case 'addColumn':
      return `add column ${table}.${step.column.name}`
    case 'changeColumn':
      return `change column ${table}.${step.to.name}: ${differences(step).join(', ')}`
    case 'changeRule':
      return `change the values allowed in ${table}.${step.column.name}`
    case 'dropColumn':
      return `drop column ${table}.${step.column.name}`
    case 'changeKey':
      return `change the key of ${table} to (${step.to.join(', ')})`
    case 'addIndex':
    case 'dropIndex': {
      const { unique, columns } = step.index
      const verb = step.kind === 'addIndex' ? 'add' : 'drop'
      return `${verb} ${unique ? 'unique ' : ''}index on ${table} (${columns.join(', ')})`
    }
    case 'addForeignKey':
    case 'dropForeignKey': {
      const { columns, table: target } = step.foreignKey
      const verb = step.kind === 'addForeignKey' ? 'add' : 'drop'
      return `${verb} foreign key from ${table}.${columns.join(', ')} to ${target}`
    }
  }
}

function differences({ from, to, retype }: ColumnChange): string[] {
  const found = [
    retype &&
      ((from.items ?? from).options && (to.items ?? to).options ? 'more options' : typeChange(from, to)),
    from.nullable !== to.nullable && (to.nullable ? 'optional' : 'required'),
    from.default !== to.default && (to.default === undefined ? 'no default' : 'a new default'),
    from.generated !== to.generated && (to.generated ? 'auto-increment' : 'no auto-increment'),
  ]
  return found.filter((phrase) => phrase !== false)
}

/** Where the file has one name for both types, the database's own names tell them apart. */
function typeChange(from: Column, to: Column): string {
  const nameOf = typeName(from) === typeName(to) ? nativeTypeName : typeName
  return `from ${nameOf(from)} to ${nameOf(to)}`
}

export const nativeTypeName = ({ nativeType, collation }: Column) =>
  collation ? `${nativeType} (${collation})` : nativeType

const FILE_NAMES: Partial<Record<string, string>> = { text: 'string', integer: 'int' }

function typeName({
  storage,
  nativeType,
  capacity,
  items,
  options,
  maxLength,
  precision,
  scale,
}: ColumnType): string {
  if (items) return `stream<${typeName(items)}>`
  if (storage === undefined || capacity !== undefined) return nativeType
  if (options) return 'enum'
  if (storage === 'text' && maxLength !== undefined) return `string(..${maxLength})`
  if (storage === 'decimal' && precision !== undefined) return `decimal(${precision},${scale})`
  return FILE_NAMES[storage] ?? storage
}
