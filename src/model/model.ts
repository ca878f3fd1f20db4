import type { Schema } from '../schema/tree.ts'
import type { FieldTypeName, StorageClass } from './field-types.ts'
import type { Limits } from './limits.ts'

/** An API file, checked and frozen. */
export interface Model {
  readonly name: string
  readonly description?: string
  /** `memory`, or a URL. The path of an `sqlite:` URL is absolute, or `:memory:`. */
  readonly database: string
  /** False: the structure of the database is someone else's, and is never changed. */
  readonly migrate: boolean
  /** The absolute path of the hooks module. */
  readonly hooks?: string
  /** What clients can ask for. */
  readonly resources: ReadonlyMap<string, Resource>
  /** What the database holds: resources that have no `source`, join tables and bookkeeping. */
  readonly tables: readonly Resource[]
  readonly auth?: Auth
  readonly cors: readonly string[]
  readonly methodOverride: boolean
  /** How many proxies stand in front of the server. */
  readonly trustProxy: number
  readonly limits: Limits
  /** The settings of each feature that is on, by its name. */
  readonly settings: ReadonlyMap<string, unknown>
  /** The texts among those settings that no log may show. */
  readonly secrets: readonly string[]
}

export interface Resource {
  readonly name: string
  readonly description?: string
  readonly table: string
  /** For a join table whose link has a new name: the table that it was before. */
  readonly renamedFrom?: string
  /** A `join` table holds links; `bookkeeping` is Kairos's own, and may be absent under `migrate: false`. */
  readonly role: 'resource' | 'join' | 'bookkeeping'
  /** In the order of a row. */
  readonly fields: readonly Field[]
  readonly fieldsByName: ReadonlyMap<string, Field>
  readonly hasHiddenFields: boolean
  /** Empty for a view or a table with no key, which is a read-only list. */
  readonly key: readonly Field[]
  readonly unique: readonly (readonly Field[])[]
  /** As the file lists them. Every `ref` is indexed besides. */
  readonly index: readonly (readonly Field[])[]
  readonly readOnly: boolean
  readonly relations: ReadonlyMap<string, Relation>
  /** A row as clients get it: every field that is not hidden. */
  readonly rowSchema: Schema
  readonly source?: Source
  readonly owner?: Field
  /** Who may do what, by `read`, `create`, `update`, `delete`, or the name of an action or verb. */
  readonly access: ReadonlyMap<string, readonly string[]>
}

export interface Field {
  readonly name: string
  readonly column: string
  readonly description?: string
  readonly type: FieldTypeName
  readonly storage: StorageClass
  /** What a value must be, null included where the field is nullable. */
  readonly schema: Schema
  readonly nullable: boolean
  /** Null is one of the type's own values, as in `json`, and the file does not mark the field as optional. */
  readonly nullIsValue?: boolean
  /** What a new row gets in place of a missing value. Kairos fills it in, not the database. */
  readonly default?: { readonly value: unknown }
  /** In code points, for text. */
  readonly maxLength?: number
  /** The options of an enum. */
  readonly options?: readonly string[]
  /** The digits of a decimal, where they are bounded. */
  readonly precision?: number
  readonly scale?: number
  /** Who fills in a missing value: the database's counter, Kairos with a new uuid, or the column's default. */
  readonly generated?: 'counter' | 'uuid' | 'database'
  /** Set by Kairos when the row is created, or on every write. */
  readonly timestamp?: 'created' | 'updated'
  readonly hidden: boolean
  readonly readOnly: boolean
  /** The column that this one was before. */
  readonly renamedFrom?: string
  readonly ref?: Ref
}

/** Points to a row of `target`. A target with a `source` has no table, so no foreign key. */
export interface Ref {
  readonly target: Resource
  /** The field of `target` whose value the ref holds: its key of one field, or a unique field. */
  readonly field: Field
  readonly onDelete: 'restrict' | 'cascade' | 'setNull'
}

/** The rows of `target` whose `remote` equals this row's `local`: directly, or `through` a join table. */
export interface Relation {
  readonly name: string
  readonly kind: 'one' | 'many' | 'links'
  readonly target: Resource
  readonly local: Field
  readonly remote: Field
  readonly through?: Join
}

/** A row of `table` joins the row whose key is `from` to the target row whose key is `to`. */
export interface Join {
  readonly table: Resource
  readonly from: Field
  readonly to: Field
}

export interface Source {
  readonly url: string
  readonly headers: Readonly<Record<string, string>>
  /** A JSON Pointer to the list in an answer. */
  readonly rows: string
}

/** `features` means that one or more of them recognise callers. */
export type Auth = 'none' | 'custom' | 'features'
