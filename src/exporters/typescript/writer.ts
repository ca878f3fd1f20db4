import type { Core } from '../../schema/inspect.ts'
import { unwrap } from '../../schema/inspect.ts'
import type { Path } from '../../schema/issues.ts'
import type { DictNode, LeafNode, Schema, StructNode } from '../../schema/tree.ts'
import { FORMAT_NAMES } from '../../schema/wording.ts'
import { Definitions, shared } from '../definitions.ts'
import { listedValues, spelledNumbers } from '../loose-values.ts'
import { ANY_KEY, callbackRule, type Losses, type Side } from '../losses.ts'
import { addsNull, isIndex, isOpen, mayBeAbsent, requiredKeys } from '../presence.ts'
import { rulesOf, valueText } from '../rules.ts'
import {
  arrayOf,
  comment,
  commentLines,
  indented,
  literal,
  propertyName,
  typeName,
  unionOf,
} from './syntax.ts'

const NO_KEYS = '{ [key: string]: never }'

/** Describes a value whose TypeScript type is wider than its schema. */
function narrowerType(core: Core): string | undefined {
  if (core.kind === 'string') return core.format && FORMAT_NAMES[core.format]
  if (core.kind === 'int' || core.kind === 'bigint') return 'an integer'
  if (core.kind === 'oneOf')
    return spelledNumbers(core).length > 0 ? 'a listed value, where it is text' : undefined
  const isNumericText = core.kind === 'scalar' && core.numeric && core.types.includes('string')
  return core.kind === 'decimal' || isNumericText ? 'a number' : undefined
}

function leafTypes(leaf: LeafNode, side: Side): string[] {
  switch (leaf.kind) {
    case 'string':
      return ['string']
    case 'int':
    case 'float':
      return ['number']
    case 'bool':
      return ['boolean']
    case 'bigint':
    case 'decimal':
      return side === 'input' ? ['string', 'number', 'bigint'] : ['string']
    case 'scalar':
      return [...leaf.types]
    case 'oneOf':
      return [...listedValues(leaf).map(literal), ...(spelledNumbers(leaf).length > 0 ? ['`${number}`'] : [])]
  }
}

export class TypeScriptWriter {
  readonly definitions = new Definitions(typeName)
  readonly #side: Side
  readonly #losses: Losses

  constructor(side: Side, losses: Losses) {
    this.#side = side
    this.#losses = losses
  }

  declarations(): string[] {
    const written: string[] = []
    for (const { name, schema, path } of this.definitions) {
      written.push(
        `${this.#documentation(schema)}export type ${name} = ${unionOf(this.#types(schema, path))};\n`,
      )
    }
    return written
  }

  #documentation(schema: Schema): string {
    const { description, default: value } = unwrap(schema)
    const lines = description ? commentLines(description) : []
    if (value !== undefined && value !== null)
      lines.push(`@default ${commentLines(valueText(value)).join(' ')}`)
    return comment(lines)
  }

  #types(schema: Schema, path: Path): string[] {
    const types = this.#ownTypes(schema, path)
    return addsNull(schema, this.#side) ? [...types, 'null'] : types
  }

  #ownTypes(schema: Schema, path: Path): string[] {
    switch (schema.kind) {
      case 'optional':
      case 'nullable':
      case 'default':
        return this.#types(schema.inner, path)
      case 'lazy':
        return [this.definitions.nameOf(schema, path)]
      case 'union':
        return schema.options.flatMap((option) => this.#types(option, path))
      case 'refine':
      case 'transform':
      case 'custom': {
        this.#losses.report(path, callbackRule(schema))
        if (schema.kind === 'custom') return ['unknown']
        const known = schema.kind === 'transform' && this.#side === 'output' ? schema.next : schema.inner
        return known ? this.#types(known, path) : ['unknown']
      }
      default: {
        const rules = [narrowerType(schema) ?? [], rulesOf(schema)].flat()
        if (rules.length > 0) this.#losses.report(path, `this: ${rules.join(', ')}`)
        return this.#coreTypes(schema, path)
      }
    }
  }

  #coreTypes(core: Exclude<Core, { kind: 'union' | 'transform' | 'custom' }>, path: Path): string[] {
    if (core.kind === 'json')
      return core.notNull ? ['string', 'number', 'bigint', 'boolean', 'object'] : ['unknown']
    if (core.kind === 'struct') return [this.#map(core, path), ...this.#listsAsMap(core, path)]
    if (core.kind === 'dict') return this.#dict(core, path)
    if (core.kind !== 'list') return leafTypes(core, this.#side)
    const takesNoKeys = this.#side === 'input' && core.emptyMap && !core.min
    return [arrayOf(this.#types(core.items, [...path, ANY_KEY])), ...(takesNoKeys ? [NO_KEYS] : [])]
  }

  #dict({ values, lists, min }: DictNode, path: Path): string[] {
    const anyList = lists === 'keep' || (lists === 'asMap' && this.#side === 'input')
    const types = this.#types(anyList ? shared(values) : values, [...path, ANY_KEY])
    const emptyList = lists === 'empty' && this.#side === 'input' && !min ? ['[]'] : []
    return [`{ [key: string]: ${unionOf(types)} }`, ...(anyList ? [arrayOf(types)] : emptyList)]
  }

  #map(struct: StructNode, path: Path): string {
    const { rest } = struct
    const all: string[] = []
    const members = Object.entries(struct.fields).map(([key, field]) => {
      const optional = mayBeAbsent(field, this.#side)
      const types = this.#types(rest ? shared(field) : field, [...path, key])
      all.push(...types, ...(optional ? ['undefined'] : []))
      // If a key such as `toString` is left out, TypeScript sees the inherited member, so its type must be
      // allowed too.
      if (optional && /^[a-z]/.test(key) && key in Object.prototype) types.push(`{}[${literal(key)}]`)
      return `${this.#documentation(field)}${propertyName(key)}${optional ? '?' : ''}: ${unionOf(types)};`
    })
    if (rest) {
      const values = this.#types(rest.values, [...path, ANY_KEY])
      // An index signature has to cover the named keys too.
      if (all.some((type) => type !== 'undefined' && !values.includes(type))) {
        this.#losses.report([...path, ANY_KEY], 'that this is not of the type of a named key')
      }
      members.push(`[key: string]: ${unionOf([...values, ...all])};`)
    } else if (isOpen(struct, this.#side)) {
      members.push('[key: string]: unknown;')
    }
    return members.length > 0 ? `{\n${indented(members.join('\n'))}\n}` : NO_KEYS
  }

  #listsAsMap(struct: StructNode, path: Path): string[] {
    const required = requiredKeys(struct, 'input')
    if (this.#side === 'output' || !struct.lists || !required.every(isIndex)) return []
    if (struct.lists === 'empty')
      return required.length === 0 && !struct.min && !struct.rest?.min ? ['[]'] : []
    if (struct.rest || Object.keys(struct.fields).some(isIndex)) {
      this.#losses.report(path, 'the items of a list that stands for a map')
    }
    return ['unknown[]']
  }
}
