import type { Awaitable } from '../controller/awaitable.ts'
import type { StorageClass } from '../model/field-types.ts'
import type { Field, Resource } from '../model/model.ts'
import type { Catalog, Column, ColumnType, Table } from '../stores/sql/catalog.ts'
import type { Session } from '../stores/sql/session.ts'
import type { ColumnChange, Step } from './steps.ts'

/** How one database writes names, constants and conversions in SQL. */
export interface SqlSyntax {
  quote(name: string): string
  /** A constant that holds this text. */
  text(value: string): string
  /** A constant that holds these bytes. */
  bytes(hex: string): string
  /** The placeholder of the only bound value. */
  readonly placeholder: string
  /** An expression, fit for a default, for the time or the day in UTC. */
  now(storage: 'date' | 'datetime'): string
  /** The constant for a value that is not bytes, given as the text of `asText`. */
  constant(text: string, type: ColumnType): string
  /** An expression for a value as text, in the form that clients see. */
  asText(sql: string, type: ColumnType): string
  /** The inverse of `asText`. */
  fromText(sql: string, type: ColumnType): string
  /** An expression that is equal for two values only where a unique index takes them for equal. */
  groupingKey(sql: string, type: ColumnType): string
  /** Text as a JSON string. */
  toJsonString(sql: string): string
  /** The text of a JSON scalar, with no quotes. */
  fromJsonScalar(sql: string): string
}

/** Reads and changes the structure of one database, on one connection. */
export interface Structure extends SqlSyntax {
  readonly session: Session
  /** The kinds of name in which letter case makes no difference. */
  readonly caseInsensitive: { readonly tables: boolean; readonly columns: boolean }
  /** Instances on other machines may be running an older file, which a rename would break. */
  readonly shared: boolean
  /** No column at either end of a foreign key can be changed while that key exists. */
  readonly foreignKeysBlockColumnChanges: boolean
  /** Foreign keys are dropped and added in rounds of their own, before and after the other steps. */
  readonly separateForeignKeySteps: boolean
  /** A failure part of the way leaves the earlier steps applied. */
  readonly commitsEachStep: boolean

  /** `resources` are those that will be served, whose tables may need a closer look. */
  readCatalog(resources?: readonly Resource[]): Promise<Catalog>
  /** The widest type for values of one class. */
  plainType(storage: StorageClass): ColumnType
  /** The type of a new column. `referenced` is the column that it points to, where that exists and stays. */
  columnType(field: Field, resource: Resource, referenced?: Column): ColumnType
  /** Adjusts the type `to` for a column that exists, so that it keeps what the field does not speak of. */
  adaptType(from: Column, to: ColumnType, field: Field): ColumnType
  /** Whether a foreign key can lead from a column of one type to a key of another. Without it, any can. */
  canRefer?(from: ColumnType, key: ColumnType): boolean
  /** An expression for text in another collation, for a database that does not compare across collations. */
  collated?(sql: string, collation: string): string
  /** Why this database cannot change a column without losing something else. `table` has its current name. */
  checkColumnChange?(table: string, change: ColumnChange): Promise<string | undefined>
  /** Why this database would not drop a table, or one of its columns. `table` has its current name. */
  checkDrop?(table: string, column?: string): Promise<string | undefined>
  /** Runs while no other migration can, and in one transaction where changes of structure roll back. */
  exclusively<Result>(run: () => Promise<Result>): Promise<Result>
  /** Keeps writers out of a table until `exclusively` ends, for a database in which `exclusively` does not. */
  lockTable?(table: string): Promise<void>
  /** Applies every step for one table but renames and its removal. The steps come in the order of the plan. */
  alter(table: string, steps: readonly Step[]): Promise<void>
  create(table: Table): Promise<void>
  /** Completes a table for a description of the database, from what its catalog entry does not tell. */
  inspect?(table: Table): Promise<Table>
}

export type OpenStructure = (session: Session) => Awaitable<Structure>
