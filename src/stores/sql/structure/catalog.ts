import type { StorageClass } from '../../../model/field-types.ts'

/** The tables and views that a database really has, by name. */
export type Catalog = ReadonlyMap<string, Table>

export interface Table {
  readonly name: string
  readonly view: boolean
  readonly description?: string
  /** By name, in the table's order. */
  readonly columns: ReadonlyMap<string, Column>
  /** The columns of the primary key. */
  readonly key: readonly string[]
  /** Every index and unique constraint but the primary key. */
  readonly indexes: readonly Index[]
  readonly foreignKeys: readonly ForeignKey[]
}

export interface Column extends ColumnType {
  readonly name: string
  readonly description?: string
  readonly nullable: boolean
  /** The column's own default, as SQL. */
  readonly default?: string
  /** The database counts a `counter` up where an insert leaves it out. A `computed` column takes no value. */
  readonly generated?: 'counter' | 'computed'
  /** A counter that takes no value from an insert: `GENERATED ALWAYS AS IDENTITY`. */
  readonly always?: boolean
}

export interface ColumnType {
  /** As the database spells it, fit for a cast: `character varying(40)`, `int(11) unsigned`, `NUMERIC(10,2)`. */
  readonly nativeType: string
  /** In lower case, with no size, and for a domain that of its base: `varchar`, `int4`, `timestamptz`, `jsonb`. */
  readonly baseType: string
  /** Undefined for a type that Kairos does not know, which is read as text and never written. */
  readonly storage: StorageClass | undefined
  readonly collation?: string
  /** In characters, for text. */
  readonly maxLength?: number
  /** What an integer column holds. */
  readonly range?: { readonly min: bigint; readonly max: bigint }
  /** The digits of a decimal, where they are bounded. */
  readonly precision?: number
  readonly scale?: number
  /** The options of an enum type. */
  readonly options?: readonly string[]
  /** The items of an array column, whose own storage is `json`. */
  readonly items?: ColumnType
}

export interface Index {
  /** As the database's errors name it. */
  readonly name: string
  /** Those that it covers by name; an expression has none. */
  readonly columns: readonly string[]
  readonly unique: boolean
  /** False where it covers an expression, a part of a column, or only some rows. */
  readonly plain: boolean
}

export interface ForeignKey {
  /** As the database's errors name it. SQLite keeps no name. */
  readonly name: string
  readonly columns: readonly string[]
  readonly table: string
  readonly references: readonly string[]
  /** `restrict` also stands for NO ACTION. */
  readonly onDelete: 'restrict' | 'cascade' | 'setNull' | 'setDefault'
}
