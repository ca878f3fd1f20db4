import type { Path } from '../../schema/issues.ts'
import type { Schema } from '../../schema/tree.ts'
import { Definitions, Names } from '../definitions.ts'
import { callbackRule, type ExportOptions, Losses, type Side } from '../losses.ts'
import { addsNull } from '../presence.ts'
import { dictKeywords, listKeywords, type Place, structKeywords } from './collections.ts'
import { anyOf, type JsonSchema, merge, orNull } from './keywords.ts'
import { leafKeywords } from './leaves.ts'

export interface WriterOptions extends ExportOptions {
  /** `input`, the default, is what may be sent; `output` is what comes out. */
  readonly side?: Side
  /** Where `definitions()` will be put: `#/$defs/` by default. */
  readonly refPrefix?: string
  /** Shared by the writers whose definitions go to one place, so that no two get one name. */
  readonly names?: Names
  /** False leaves out the `$comment`s on what is not checked. */
  readonly comments?: boolean
}

/** A copy of a default as JSON, or undefined where JSON cannot hold it. */
function asJson(value: unknown): unknown {
  try {
    return JSON.parse(JSON.stringify(value))
  } catch {
    return undefined
  }
}

/** Writes any number of schemas that share their definitions. */
export class JsonSchemaWriter {
  readonly #side: Side
  readonly #refPrefix: string
  readonly #comments: boolean
  readonly #losses: Losses
  readonly #named: Definitions

  constructor(options: WriterOptions = {}) {
    this.#side = options.side ?? 'input'
    this.#refPrefix = options.refPrefix ?? '#/$defs/'
    this.#comments = options.comments ?? true
    this.#losses = new Losses(options)
    // OpenAPI allows no other characters in a name, and these need no escaping in a `$ref`.
    const spell = (name: string) => name.replace(/[^\w.-]+/g, '_').replace(/^(?:__proto__)?$/, 'Part')
    this.#named = new Definitions(
      spell,
      options.names ?? new Names(Object.getOwnPropertyNames(Object.prototype)),
    )
  }

  /** Makes `schema` a definition, and gives the reference to it. */
  define(name: string, schema: Schema): { $ref: string } {
    return { $ref: this.#refPrefix + this.#named.add(name, schema, [name]) }
  }

  /** Everything that was defined or referred to. Call it last. */
  definitions(): Record<string, JsonSchema> {
    const written: Record<string, JsonSchema> = {}
    for (const { name, schema, path } of this.#named) written[name] = this.write(schema, path)
    return written
  }

  write(schema: Schema, path: Path = []): JsonSchema {
    const keywords = this.#keywords(schema, path)
    const whole = addsNull(schema, this.#side) ? orNull(keywords) : keywords
    return schema.description === undefined ? whole : { ...whole, description: schema.description }
  }

  #keywords(schema: Schema, path: Path): JsonSchema {
    const side = this.#side
    const reportLoss = (rule: string) => {
      const $comment = this.#losses.report(path, rule)
      return this.#comments ? { $comment } : {}
    }
    const place: Place = { side, reportLoss, child: (key, child) => this.write(child, [...path, key]) }
    switch (schema.kind) {
      case 'struct':
        return structKeywords(schema, place)
      case 'dict':
        return dictKeywords(schema, place)
      case 'list':
        return listKeywords(schema, place)
      case 'json':
        return schema.notNull ? { not: { type: 'null' } } : {}
      case 'union':
        return anyOf(schema.options.map((option) => this.write(option, path)))
      case 'optional':
      case 'nullable':
        return this.write(schema.inner, path)
      case 'default': {
        const inner = this.write(schema.inner, path)
        if (side === 'output') return inner
        const value = asJson(schema.value)
        return merge(
          inner,
          value === undefined ? reportLoss('a default that JSON cannot hold') : { default: value },
        )
      }
      case 'lazy':
        return { $ref: this.#refPrefix + this.#named.nameOf(schema, path) }
      case 'refine':
        return merge(this.write(schema.inner, path), reportLoss(callbackRule(schema)))
      case 'transform': {
        const known = side === 'input' ? schema.inner : schema.next
        return merge(known ? this.write(known, path) : {}, reportLoss(callbackRule(schema)))
      }
      case 'custom':
        return reportLoss(callbackRule(schema))
      default:
        return leafKeywords(schema, side, reportLoss)
    }
  }
}
