import { type Path, schemaError } from '../../schema/issues.ts'
import type { Schema } from '../../schema/tree.ts'

/** The context that a `Property` or a `Structure` receives with the part that it reads. */
export interface BuildContext {
  /** The keys, as written, that lead to this part of the definition. */
  readonly path: Path
  /** Builds type text or a map that lies inside this part, under `key` if it has one. */
  build(definition: unknown, key?: string | number): Schema
}

type Build<Part> = (part: Part, context: BuildContext) => Schema | undefined

/** A function, an object with the method `build`, or a class with that method, static or not. */
export type Extension<Part> = Build<Part> | { build: Build<Part> } | (new () => { build: Build<Part> })

/**
 * Turns one type, such as `port` or `ref(authors)`, into a schema, or declines with undefined.
 * It never sees `?`, `|`, a default or a description. It refuses its text by throwing.
 */
export type Property = Extension<string>

/** Turns a map of the definition into a schema, or declines with undefined. */
export type Structure = Extension<Readonly<Record<string, unknown>>>

const hasBuild = <Part>(value: Extension<Part>): value is { build: Build<Part> } =>
  typeof Object(value).build === 'function'

function asFunction<Part>(extension: Extension<Part>): Build<Part> {
  if (hasBuild(extension)) return (part, context) => extension.build(part, context)
  if (typeof extension === 'function') {
    const isClass = hasBuild(extension.prototype)
    return isClass ? asFunction(Reflect.construct(extension, [])) : (extension as Build<Part>)
  }
  throw schemaError(
    'Expected a function, or an object with the method build.',
    'Write (text) => (text === "port" ? int() : undefined).',
  )
}

/** An immutable list of extensions. The last is tried first, so an added one can replace a default. */
export abstract class Extensions<Part> {
  readonly #builds: readonly Build<Part>[]

  constructor(...extensions: Extension<Part>[]) {
    this.#builds = extensions.map(asFunction)
  }

  [Symbol.iterator](): Iterator<Extension<Part>> {
    return this.#builds.values()
  }

  /** A new list, with these as well. */
  add(...extensions: Extension<Part>[]): this {
    const List = this.constructor as new (...extensions: Extension<Part>[]) => this
    return new List(...this, ...extensions)
  }

  /** The schema from the first extension that does not decline. */
  build(part: Part, context: BuildContext): Schema | undefined {
    for (const build of this.#builds.toReversed()) {
      const schema = build(part, context)
      if (schema) return schema
    }
    return undefined
  }
}
