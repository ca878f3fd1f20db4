import type { Field, Model, Resource } from '../../model/model.ts'
import { BOOKKEEPING_PREFIX } from '../../model/names.ts'
import type { Row } from '../../query/query.ts'
import { canonical } from '../../query/values.ts'
import { refusal } from '../refusals.ts'
import type { Catalog, Table } from './catalog.ts'
import type { Parameter } from './connection.ts'
import type { ColumnUse, Dialect } from './dialect.ts'
import { type Operand, operandOf } from './operand.ts'
import { StatementCache } from './statement.ts'

export interface SqlColumn extends ColumnUse, Operand {
  /** The quoted name alone, as an insert or an update wants it. */
  readonly name: string
}

/** Results get plain names, because mysql2 drops the connection on meeting one such as `__proto__`. */
export const columnName = (index: number) => `_k${index}`

export const selectionOf = (reads: readonly string[]) =>
  reads.map((read, at) => `${read} as ${columnName(at)}`).join(', ')

function isIndexed(field: Field, column: string, resource: Resource, table: Table): boolean {
  const inFile = [resource.key, ...resource.unique, ...resource.index].some(([first]) => first === field)
  return inFile || table.indexes.some(({ columns }) => columns[0] === column)
}

/** A resource joined to its real table, with its SQL fragments computed once. */
export class SqlTable {
  readonly resource: Resource
  readonly stored: Table
  readonly dialect: Dialect
  /** What its columns are qualified with, quoted: its alias, or else its own name. */
  readonly name: string
  /** Stands after `from` or `join`. */
  readonly reference: string
  readonly columns: readonly SqlColumn[]
  /** Follows the word `insert` or `update`. */
  readonly onConflict: string
  /** The columns whose codecs must be prepared before a write. */
  readonly prepared: readonly SqlColumn[]
  /** Selects what `decode` takes. */
  readonly selection: string
  readonly statements: StatementCache
  readonly #aliased: SqlTable[] = []
  readonly #byField: ReadonlyMap<Field, SqlColumn>
  /** Rows are copied from this, so they share one object shape, and a field named `__proto__` is an own property. */
  readonly #blank: Row

  constructor(resource: Resource, stored: Table, dialect: Dialect, alias?: string) {
    this.resource = resource
    this.stored = stored
    this.dialect = dialect
    this.name = dialect.quote(alias ?? stored.name)
    this.reference = alias ? `${dialect.quote(stored.name)} as ${this.name}` : this.name
    this.statements = new StatementCache(dialect)
    this.onConflict = stored.onConflict ?? ''
    this.columns = resource.fields.map((field) => this.#describe(field))
    this.prepared = this.columns.filter(({ codec }) => codec.prepare)
    this.selection = selectionOf(this.columns.map(({ read }) => read))
    this.#byField = new Map(this.columns.map((column) => [column.field, column]))
    this.#blank = Object.fromEntries(resource.fields.map(({ name }) => [name, null]))
  }

  column(field: Field): SqlColumn {
    return this.#byField.get(field) as SqlColumn
  }

  /** This table under the alias for a depth of nesting, from 1. */
  at(depth: number): SqlTable {
    this.#aliased[depth] ??= new SqlTable(
      this.resource,
      this.stored,
      this.dialect,
      `${BOOKKEEPING_PREFIX}${depth}`,
    )
    return this.#aliased[depth]
  }

  /** The row whose columns begin at `start`. */
  decode(stored: readonly unknown[], start = 0): Row {
    const row = { ...this.#blank }
    for (let at = 0; at < this.columns.length; at++) {
      const { field, codec } = this.columns[at] as SqlColumn
      const value = stored[start + at]
      if (value !== null) row[field.name] = codec.decode(value)
    }
    return row
  }

  /**
   * The parameter that writes `value`. Refuses here what a database would refuse without naming the column.
   * A `trusted` value is known to be of the field's type.
   */
  encode({ field, codec, nullable }: SqlColumn, value: unknown, row?: number, trusted = false): Parameter {
    if (value === null && codec.nullValue) return codec.nullValue.stored ?? null
    if (value === null) return nullable || field.storage !== 'json' ? null : codec.encode(null)
    const checked = trusted && field.storage !== 'text' ? value : canonical(field, value)
    if (checked !== undefined && (codec.holds?.(checked) ?? true)) return codec.encode(checked)
    throw refusal('invalid', { resource: this.resource, fields: [field], row })
  }

  #describe(field: Field): SqlColumn {
    const { resource, stored, dialect } = this
    const column = stored.columns.get(field.column)
    if (!column) throw new TypeError(`The table "${stored.name}" has no column "${field.column}".`)
    const name = dialect.quote(column.name)
    const identifying = field.ref !== undefined || [resource.key, ...resource.unique].flat().includes(field)
    const indexed = isIndexed(field, column.name, resource, stored)
    const use = { field, column, owner: stored, identifying, indexed, sql: `${this.name}.${name}` }
    const operand = operandOf(field, use.sql, (sql) => dialect.codec({ ...use, sql }))
    const nullable =
      (column.nullable && column.generated !== 'counter') || operand.codec.nullValue !== undefined
    return { ...operand, ...use, name, nullable }
  }
}

/** The tables of a model that the database has. */
export class SqlTables {
  readonly dialect: Dialect
  readonly #tables = new Map<Resource, SqlTable>()
  readonly #referenced = new Map<string, Set<string>>()

  constructor(model: Model, catalog: Catalog, dialect: Dialect) {
    this.dialect = dialect
    for (const resource of model.tables) {
      const stored = catalog.get(resource.table)
      if (stored) this.#tables.set(resource, new SqlTable(resource, stored, dialect))
    }
    for (const { table, references } of [...catalog.values()].flatMap(({ foreignKeys }) => foreignKeys)) {
      this.#referenced.set(table, new Set([...(this.#referenced.get(table) ?? []), ...references]))
    }
  }

  /** Whether a foreign key points to this table, or to one of these fields of it. */
  isReferenced({ table, fields: all }: Resource, fields = all): boolean {
    const columns = this.#referenced.get(table)
    return columns !== undefined && fields.some(({ column }) => columns.has(column))
  }

  has(resource: Resource): boolean {
    return this.#tables.has(resource)
  }

  of(resource: Resource): SqlTable {
    const table = this.#tables.get(resource)
    if (!table) throw new TypeError(`The resource "${resource.name}" has no table.`)
    return table
  }
}
