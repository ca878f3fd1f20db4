import type { Field, Model, Resource } from '../../model/model.ts'
import type { Row } from '../query.ts'
import { refusal } from '../refusals.ts'
import { canonical } from '../values.ts'
import { BoundedCache } from './bounded-cache.ts'
import type { Catalog, Table } from './catalog.ts'
import type { Codec, Comparer } from './codec.ts'
import type { Parameter } from './connection.ts'
import type { ColumnUse, Dialect } from './dialect.ts'

export interface SqlColumn extends ColumnUse {
  /** The quoted name alone, as an insert or an update wants it. */
  readonly name: string
  readonly codec: Codec
  readonly read: string
  readonly compare: Comparer
  readonly equality: Comparer
  readonly order: Comparer
  readonly nullable: boolean
  /** An expression that is NULL exactly where the field is null. */
  readonly nullTest: string
}

function isIndexed(field: Field, column: string, resource: Resource, table: Table): boolean {
  const inFile = [resource.key, ...resource.unique, ...resource.index].some(([first]) => first === field)
  return inFile || table.indexes.some(({ columns }) => columns[0] === column)
}

/** A resource joined to its real table, with its SQL fragments computed once. */
export class SqlTable {
  readonly resource: Resource
  readonly stored: Table
  readonly dialect: Dialect
  /** Quoted. */
  readonly name: string
  readonly columns: readonly SqlColumn[]
  /** Follows the word `insert` or `update`. */
  readonly onConflict: string
  /** The columns whose codecs must be prepared before a write. */
  readonly prepared: readonly SqlColumn[]
  /** Selects what `decode` takes. */
  readonly selection: string
  readonly #selects = new BoundedCache<{ selection: string; sql: string }>()
  readonly #byField: ReadonlyMap<Field, SqlColumn>
  /** Rows are copied from this, so they share one object shape, and a field named `__proto__` is an own property. */
  readonly #blank: Row

  constructor(resource: Resource, stored: Table, dialect: Dialect) {
    this.resource = resource
    this.stored = stored
    this.dialect = dialect
    this.name = dialect.quote(stored.name)
    this.onConflict = stored.onConflict ?? ''
    this.columns = resource.fields.map((field) => this.#describe(field))
    this.prepared = this.columns.filter(({ codec }) => codec.prepare)
    // Under plain names, because mysql2 drops the connection on meeting one such as `__proto__`.
    this.selection = this.columns.map(({ read }, at) => `${read} as c${at}`).join(', ')
    this.#byField = new Map(this.columns.map((column) => [column.field, column]))
    this.#blank = Object.fromEntries(resource.fields.map(({ name }) => [name, null]))
  }

  column(field: Field): SqlColumn {
    return this.#byField.get(field) as SqlColumn
  }

  /** The same string for each query of one shape, since a new one has to be joined and hashed to find its statement. */
  select(selection: string, shape: string): string {
    const known = this.#selects.get(shape, () => ({ selection: '', sql: '' }))
    if (known.selection !== selection) {
      Object.assign(known, { selection, sql: `select ${selection} from ${shape}` })
    }
    return known.sql
  }

  decode(stored: readonly unknown[]): Row {
    const row = { ...this.#blank }
    for (let at = 0; at < this.columns.length; at++) {
      const { field, codec } = this.columns[at] as SqlColumn
      if (stored[at] !== null) row[field.name] = codec.decode(stored[at])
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
    const codec = dialect.codec(use)
    const compare = codec.compare ?? { sql: use.sql }
    return {
      ...use,
      name,
      codec,
      compare,
      read: codec.read ?? use.sql,
      equality: codec.equality ?? compare,
      order: codec.order ?? compare,
      nullable: (column.nullable && column.generated !== 'counter') || codec.nullValue !== undefined,
      nullTest: codec.nullValue?.sql ?? use.sql,
    }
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
