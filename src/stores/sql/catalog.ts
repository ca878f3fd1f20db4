import type { StorageClass } from '../../model/field-types.ts'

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
  /** A partition, or an extension's table, which a description of the database leaves out. */
  readonly internal?: boolean
  /** Why it cannot be served, where it cannot. */
  readonly unusable?: string
  /** Why it cannot be written, if writes to it are not atomic. */
  readonly unwritable?: string
  /** A conflict clause for inserts and updates, if the table would otherwise resolve a conflict by dropping a row. */
  readonly onConflict?: string
  /** The statements for which a trigger runs before each row, and so may change, move or skip it. */
  readonly triggers?: readonly ('insert' | 'update')[]
  /** PostgreSQL rules replace inserts or updates with statements that return no rows. */
  readonly rules?: boolean
  /** PostgreSQL's row security policies apply to this account. */
  readonly rowSecurity?: boolean
  /** The expressions of checks whose generated names do not mention their columns, by name. */
  readonly checks?: ReadonlyMap<string, string>
  /** Something that may surprise whoever serves the table, as a sentence that follows its name. */
  readonly warning?: string
  /** The name that it has until a planned rename is applied. */
  readonly previousName?: string
}

export interface Column extends ColumnType {
  readonly name: string
  readonly description?: string
  readonly nullable: boolean
  /** The column's own default, as SQL. */
  readonly default?: string
  /** A `counter` auto-increments. A `computed` column takes no value. */
  readonly generated?: 'counter' | 'computed'
  /** A counter that takes no value from an insert: `GENERATED ALWAYS AS IDENTITY`. */
  readonly always?: boolean
  /** A trigger gives it a value when a row is inserted. */
  readonly setByTrigger?: boolean
  /** SQL that draws the value which an insert would give it, where `default` alone does not. */
  readonly nextValue?: string
  /** Whether it holds MySQL's `0000-00-00`. `possible` is for a column with no index, which is not searched. */
  readonly zeroDates?: 'stored' | 'possible'
  /** The name that it has until a planned rename is applied. */
  readonly previousName?: string
}

export interface ColumnType {
  /** As the database writes it, usable in a cast: `character varying(40)`, `int(11) unsigned`, `NUMERIC(10,2)`. */
  readonly nativeType: string
  /** In lower case, with no size, and for a domain that of its base: `varchar`, `int4`, `timestamptz`, `jsonb`. */
  readonly baseType: string
  /** Undefined for a type that has no match in the API file, such as `time`. Clients see its values as text. */
  readonly storage: StorageClass | undefined
  /** Its values can be read as text, but that text cannot be written back. */
  readonly readOnly?: boolean
  /** The type is only a hint, and the column takes values of any class. */
  readonly flexible?: boolean
  readonly collation?: string
  /** In characters, for text. */
  readonly maxLength?: number
  /** The characters that are sure to fit in text whose limit is in bytes, such as MySQL's `tinytext`. */
  readonly capacity?: number
  /** What an integer column holds. */
  readonly range?: { readonly min: bigint; readonly max: bigint }
  /** The digits of a decimal, where they are bounded. */
  readonly precision?: number
  readonly scale?: number
  /** These are the most digits that the database allows, and so stand for no bound. */
  readonly widest?: boolean
  /** The options of an enum type. */
  readonly options?: readonly string[]
  /** The members of a MySQL `set`, in order. */
  readonly members?: readonly string[]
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
  /** Its clauses as SQL, each with a leading space, to repeat if it is created again. */
  readonly clauses?: { readonly match?: string; readonly onDelete?: string; readonly rest?: string }
  readonly description?: string
}

/** Things that have a name, by that name. */
export function byName<Named extends { readonly name: string }>(list: Iterable<Named>): Map<string, Named> {
  return new Map(Array.from(list, (named) => [named.name, named]))
}

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name, place) => name === b[place])
}

/** Whether two foreign keys lead from the same columns to the same columns of one table. */
export function sameEnds(a: ForeignKey, b: ForeignKey): boolean {
  return a.table === b.table && sameNames(a.columns, b.columns) && sameNames(a.references, b.references)
}

/** The values of an integer of so many bits. */
export function integerRange(bits: number, unsigned = false): { min: bigint; max: bigint } {
  const count = 2n ** BigInt(bits)
  return unsigned ? { min: 0n, max: count - 1n } : { min: -count / 2n, max: count / 2n - 1n }
}
