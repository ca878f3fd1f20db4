import { withDescription } from '../../schema/create.ts'
import { type Issue, MAX_ISSUES, type Path, SchemaError, schemaError } from '../../schema/issues.ts'
import type { Schema, UnknownKeys } from '../../schema/tree.ts'
import { assertSchema, isSchema } from '../../schema/validate.ts'
import { type AnyMap, isMap } from '../../schema/values.ts'
import { MAX_DEPTH } from '../../schema/walk.ts'
import { ANYTHING } from '../php-types.ts'
import { withDefaultText } from './defaults.ts'
import { notADefinition, unknownType } from './errors.ts'
import type { BuildContext, Extensions } from './extensions.ts'
import { anyOption, collection, orNull } from './presence.ts'
import { type Suffix, splitValue, trimSpaces } from './syntax.ts'

export interface Settings {
  readonly unknownKeys: UnknownKeys
  readonly properties: Extensions<string>
  readonly structures: Extensions<Readonly<AnyMap>>
}

function withSuffix(schema: Schema, { list, optional }: Suffix): Schema {
  const value = list ? collection(schema, { filled: list === 'filled' }) : schema
  return optional ? orNull(value) : value
}

/** One place in a definition that is being built. Faults are gathered in `issues`, not thrown. */
export class Scope implements BuildContext {
  readonly settings: Settings
  readonly issues: Issue[]
  readonly path: Path
  /** The maps and the type text that this place lies in. */
  readonly #around: readonly unknown[]

  constructor(settings: Settings, issues: Issue[], path: Path = [], around: readonly unknown[] = []) {
    this.settings = settings
    this.issues = issues
    this.path = path
    this.#around = around
  }

  // This is an arrow function, so that an extension can destructure it from its context.
  readonly build = (definition: unknown, key?: string | number): Schema =>
    (key === undefined ? this : this.at(key)).value(definition)

  at(key: string | number): Scope {
    return new Scope(this.settings, this.issues, [...this.path, key], this.#around)
  }

  report(error: unknown): void {
    const { issues } =
      error instanceof SchemaError ? error : schemaError(error instanceof Error ? error.message : `${error}`)
    for (const { message, hint = 'Correct this part of the schema.' } of issues) {
      if (this.issues.length >= MAX_ISSUES) return
      this.issues.push({ path: this.path, code: 'invalid_schema', message, hint })
    }
  }

  /**
   * Builds the schema of a value. A wrong one is reported and replaced by a placeholder, so that the rest is
   * checked too.
   */
  value(definition: unknown, suffix: Suffix = {}): Schema {
    if (this.issues.length >= MAX_ISSUES) return ANYTHING
    try {
      if (isSchema(definition)) return withSuffix(definition, suffix)
      const inside = this.#enter(definition)
      if (typeof definition === 'string') return inside.#text(definition, suffix)
      return withSuffix(inside.#map(definition), suffix)
    } catch (error) {
      this.report(error)
      return ANYTHING
    }
  }

  #enter(definition: unknown): Scope {
    if (this.#around.includes(definition)) {
      throw schemaError('The definition contains itself.', 'Write a recursive schema with lazy().')
    }
    if (this.#around.length > MAX_DEPTH) {
      throw schemaError(`The definition is nested more than ${MAX_DEPTH} levels deep.`, 'Flatten it.')
    }
    return new Scope(this.settings, this.issues, this.path, [...this.#around, definition])
  }

  #map(definition: unknown): Schema {
    const map = Array.isArray(definition) && definition.length === 0 ? {} : definition
    if (!isMap(map)) throw notADefinition(map)
    const schema = this.settings.structures.build(map, this)
    if (!schema) throw schemaError('No structure takes this map.', 'Start from Structures.defaults().')
    assertSchema(schema)
    return schema
  }

  #text(text: string, suffix: Suffix): Schema {
    const parts = splitValue(text)
    const issuesBefore = this.issues.length
    const schema = withSuffix(this.#either(parts.types), suffix)
    if (this.issues.length > issuesBefore) return ANYTHING
    const defaulted = parts.default === undefined ? schema : withDefaultText(schema, parts.default)
    return withDescription(defaulted, parts.description)
  }

  #either(types: readonly string[]): Schema {
    const names = types.map((type) => (type.startsWith('?') ? trimSpaces(type.slice(1)) : type))
    const others = names.filter((name) => name !== 'null')
    if (others.length === 0) return this.#type('null')
    const schema = anyOption(others.map((name) => this.#type(name)))
    return others.length < names.length || types.some((type) => type.startsWith('?'))
      ? orNull(schema)
      : schema
  }

  #type(text: string): Schema {
    const schema = this.settings.properties.build(text, this)
    if (!schema) throw unknownType(text)
    assertSchema(schema)
    return schema
  }
}
