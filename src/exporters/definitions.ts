import { createSchema } from '../schema/create.ts'
import { type Path, schemaError } from '../schema/issues.ts'
import type { LazyNode, Schema } from '../schema/tree.ts'

const MAX_DEFINITIONS = 10_000

export interface Definition {
  readonly name: string
  readonly schema: Schema
  /** The path at which it first appears. */
  readonly path: Path
}

/** Hands out names that differ from each other. */
export class Names {
  readonly #counts = new Map<string, number>()

  constructor(reserved: Iterable<string> = []) {
    for (const name of reserved) this.#counts.set(name, 1)
  }

  take(wish: string): string {
    let count = this.#counts.get(wish) ?? 1
    let name = wish
    while (this.#counts.has(name)) name = `${wish}${++count}`
    this.#counts.set(wish, count).set(name, 1)
    return name
  }
}

/** The named schemas of one document. Iterating also visits those that are added meanwhile. */
export class Definitions implements Iterable<Definition> {
  readonly #all: Definition[] = []
  readonly #bySchema = new Map<Schema, string>()
  readonly #names: Names
  readonly #spell: (wish: string) => string

  /** `spell` makes a name legal in the target. */
  constructor(spell: (wish: string) => string, names = new Names()) {
    this.#spell = spell
    this.#names = names
  }

  add(wish: string, schema: Schema, path: Path): string {
    if (this.#all.length >= MAX_DEFINITIONS) {
      const hint = 'Let each lazy() give a schema that exists, in place of building a new one.'
      throw schemaError(`The schema has more than ${MAX_DEFINITIONS} named parts.`, hint)
    }
    const name = this.#names.take(this.#spell(wish))
    this.#all.push({ name, schema, path })
    if (!this.#bySchema.has(schema)) this.#bySchema.set(schema, name)
    return name
  }

  nameOf(lazy: LazyNode, path: Path): string {
    const target = lazy.resolve()
    return this.#bySchema.get(target) ?? this.add(lazy.name ?? 'Part', target, path)
  }

  [Symbol.iterator](): Iterator<Definition> {
    return this.#all.values()
  }
}

function holdsCollection(schema: Schema): boolean {
  if (schema.kind === 'union') return schema.options.some(holdsCollection)
  return 'inner' in schema ? holdsCollection(schema.inner) : ['struct', 'dict', 'list'].includes(schema.kind)
}

/** Makes a definition of a schema that an export writes twice, so that the output does not double at each level. */
export function shared(schema: Schema): Schema {
  return holdsCollection(schema)
    ? createSchema({ kind: 'lazy', resolve: () => schema, name: 'Item' })
    : schema
}
