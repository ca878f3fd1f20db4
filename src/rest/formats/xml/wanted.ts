import { type Core, childOf, coresOf } from '../../../schema/inspect.ts'
import { json } from '../../../schema/leaf-builders.ts'
import type { Schema } from '../../../schema/tree.ts'

/** Stands where no schema says what is wanted. */
export const ANYTHING: Schema = json()

const soleCores = new WeakMap<Schema, Core | undefined>()

/** What a schema wants, unless it leaves a choice. */
export function soleCore(schema: Schema): Core | undefined {
  if (!soleCores.has(schema)) {
    const [core, other] = coresOf(schema)
    soleCores.set(schema, other ? undefined : core)
  }
  return soleCores.get(schema)
}

/** What is wanted of an entry of a map or, with a number for `key`, of a list. */
export function wantedAt(schema: Schema, key: string | number): Schema {
  const core = soleCore(schema)
  return (core && childOf(core, key)) ?? ANYTHING
}
