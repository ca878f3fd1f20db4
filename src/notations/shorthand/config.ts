import { schemaError } from '../../schema/issues.ts'
import type { Schema } from '../../schema/tree.ts'
import { parse } from '../../schema/validate.ts'
import { isMap } from '../../schema/values.ts'
import { readOnly } from './read-only.ts'
import { type Properties, type ShorthandOptions, Structures, shorthand } from './shorthand.ts'

type Options = Pick<ShorthandOptions, 'unknownKeys'>

/** A definition that is ready to check data. */
export interface BuiltConfig {
  /** The schema tree, whose values are plain data. */
  toSchema(): Schema
  /** Gives the data as read-only `Map`s and `Set`s and frozen lists, or throws a `ValidationError`. */
  process(data: unknown): ReadonlyMap<string, unknown>
}

/** The shorthand with read-only results: `new Config().build(definition).process(data)`. */
export class Config {
  readonly #options: ShorthandOptions

  constructor(options: Options)
  constructor(structures?: Structures | null, properties?: Properties | null, options?: Options)
  constructor(first?: Structures | Options | null, properties?: Properties | null, options?: Options) {
    const isOptions = first && !(first instanceof Structures) && first.constructor === Object
    const structures = (first ?? undefined) as Structures | undefined
    this.#options = isOptions ? first : { ...options, structures, properties: properties ?? undefined }
  }

  /** Reads a definition, which is a map. A wrong one throws a `SchemaError`. */
  build(definition: unknown, options: Options = {}): BuiltConfig {
    const schema = shorthand(definition, { ...this.#options, ...options })
    if (!isMap(definition) && !Array.isArray(definition)) {
      throw schemaError('Expected a map of keys and types.', 'For a single value, use shorthand().')
    }
    return {
      toSchema: () => schema,
      process: (data) => readOnly(schema, parse(schema, data)) as ReadonlyMap<string, unknown>,
    }
  }
}
