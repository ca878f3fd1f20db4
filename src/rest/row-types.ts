import type { Row } from '../query/query.ts'
import type { Infer, Typed } from '../schema/tree.ts'
import type { ApiDefinition } from './model.ts'

/** A stored row has every field, and null where an optional one is empty. */
type Stored<Value> = undefined extends Value ? Exclude<Value, undefined> | null : Value

type WithoutSuffix<Key> = Key extends `${infer Name}${'[]+' | '[]' | '?'}` ? WithoutSuffix<Name> : Key

type Declared<Fields> = Fields extends Typed
  ? { [Name in keyof Required<Infer<Fields>>]: Stored<Infer<Fields>[Name]> }
  : [Extract<Fields[keyof Fields], Typed>] extends [never]
    ? Row
    : {
        -readonly [Key in keyof Fields as WithoutSuffix<Key>]: Fields[Key] extends Typed
          ? Stored<Infer<Fields[Key]>>
          : unknown
      }

type DefaultKey<Resource, Fields> = 'id' extends keyof Fields
  ? unknown
  : Resource extends { key: infer Key }
    ? Key extends 'id' | readonly ['id']
      ? { id: number }
      : unknown
    : { id: number }

type Timestamps<Resource> = Resource extends { timestamps: true }
  ? { createdAt: string; updatedAt: string }
  : unknown

type Flat<Parts> = { [Key in keyof Parts]: Parts[Key] }

type RowOf<Resource> = Resource extends { fields: infer Fields }
  ? Flat<DefaultKey<Resource, Declared<Fields>> & Declared<Fields> & Timestamps<Resource>>
  : Row

/** The type of the rows of each resource of a definition that is written with builders. */
export type RowsOf<Definition extends ApiDefinition> = {
  -readonly [Name in keyof Definition['resources']]: RowOf<Definition['resources'][Name]>
}
