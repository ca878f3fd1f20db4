import { isMap } from '../formats/document.ts'
import { type Core, childOf, coresOf, unwrap } from '../schema/inspect.ts'
import { Fault, type Path } from '../schema/issues.ts'
import { checkLeaf } from '../schema/leaves.ts'
import type { LeafNode, Schema } from '../schema/tree.ts'
import { getOwn } from '../schema/values.ts'

/** The schemas that a value may have to fit. There are several below a union, and none below `json`. */
export type Wanted = readonly Schema[]

const LEAVES = new Set(['string', 'int', 'float', 'bool', 'bigint', 'decimal', 'scalar', 'oneOf'])

export const isLeaf = (core: Core): core is Core & LeafNode => LEAVES.has(core.kind)

export const isMapCore = (core: Core): boolean => core.kind === 'struct' || core.kind === 'dict'

export const fits = (core: Core, value: unknown): boolean =>
  isLeaf(core) && !(checkLeaf(core, value) instanceof Fault)

export function coresIn(wanted: Wanted): Core[] {
  const found = new Set<Core>()
  return wanted.flatMap((schema) => coresOf(schema, found))
}

/** Whether a map has what a struct needs, and is not tagged as another option of the union. */
function suits(core: Core, entry: (key: string) => unknown): boolean {
  if (core.kind !== 'struct') return true
  return Object.entries(core.fields).every(([key, field]) => {
    const { core: tag, optional } = unwrap(field)
    const value = entry(key)
    if (value === undefined) return optional
    if (tag.kind !== 'oneOf' || typeof value === 'object') return true
    return String(value).includes('${') || tag.values.some((allowed) => String(allowed) === String(value))
  })
}

/** Leaves out the options of a union that a map with these entries cannot be meant for. */
export function narrow(cores: readonly Core[], entry: (key: string) => unknown): readonly Core[] {
  if (cores.length < 2) return cores
  const suited = cores.filter((core) => suits(core, entry))
  return suited.some(isMapCore) ? suited : cores
}

export function wantedBelow(cores: readonly Core[], key: string | number): Wanted {
  return cores.flatMap((core) => childOf(core, key) ?? [])
}

/** What is wanted at a path. The data, if it is known yet, chooses among the options of unions. */
export function wantedAt(schema: Schema, path: Path, data?: unknown): Wanted {
  let wanted: Wanted = [schema]
  let value = data
  for (const key of path) {
    const parent = value
    const cores = coresIn(wanted)
    wanted = wantedBelow(isMap(parent) ? narrow(cores, (name) => getOwn(parent, name)) : cores, key)
    value = typeof parent === 'object' && parent !== null ? Reflect.get(parent, key) : undefined
  }
  return wanted
}
