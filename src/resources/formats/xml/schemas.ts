import { type Core, childOf, coresOf } from '../../../schema/inspect.ts'
import { json } from '../../../schema/leaf-builders.ts'
import type { Schema } from '../../../schema/tree.ts'

/** The schema of a value that nothing describes. */
export const ANYTHING: Schema = json()

const soleCores = new WeakMap<Schema, Core | undefined>()

/** The one type that a schema takes. Undefined for a union. */
export function soleCore(schema: Schema): Core | undefined {
  if (!soleCores.has(schema)) {
    const [core, other] = coresOf(schema)
    soleCores.set(schema, other ? undefined : core)
  }
  return soleCores.get(schema)
}

/** The schema of an entry of a map or, with a number for `key`, of a list. */
export function schemaAt(schema: Schema, key: string | number): Schema {
  const core = soleCore(schema)
  return (core && childOf(core, key)) ?? ANYTHING
}
