import { literalKey } from '../../model/literally.ts'
import type { Resource } from '../../model/model.ts'
import { quote } from '../../schema/issues.ts'
import { TEXT_FORMATS } from '../../schema/text-formats.ts'
import type { RowSource } from '../source.ts'

/** Fields in the shorthand of an API file. */
export interface Shorthand {
  [key: string]: string | Shorthand
}

/** What the values of a field turned out to be. */
export interface Shape {
  /** A type of the shorthand, or the fields of a nested map. */
  readonly type: string | Shorthand
  /** A list of such maps. */
  readonly isList?: boolean
  readonly optional: boolean
}

export interface DraftField extends Shape {
  readonly name: string
  /** The values as text, kept only where the name is that of a key or a ref. */
  readonly distinct?: ReadonlySet<string> | undefined
  readonly repeats?: boolean
}

/** The fields that were inferred for a resource, before its key and refs are chosen. */
export interface Draft {
  readonly name: string
  readonly fields: readonly DraftField[]
  readonly notes: readonly string[]
  rows(resource: Resource): RowSource
}

const REF_NAME = /^(.+?)(?:[_ -][iI][dD]|I[dD])$/

export const isKeyName = (name: string) => name.toLowerCase() === 'id'

/** `user` for `userId`, `user_id` or `UserID`. */
export const refStem = (name: string) => REF_NAME.exec(name)?.[1]

/** The key and the value that declare a field of this shape in the shorthand. */
export function shorthandEntry(
  name: string,
  { type, isList, optional }: Shape,
): [string, string | Shorthand] {
  const key = literalKey(name)
  if (typeof type === 'string') return [key, optional && type !== 'json' ? `?${type}` : type]
  return [key + (isList ? '[]' : optional ? '?' : ''), type]
}

/** Finds the format that every text has. A format that would rewrite one of them does not count. */
export class TextFormats {
  #possible = ['date', 'datetime', 'uuid', 'email', 'url'] as (keyof typeof TEXT_FORMATS)[]
  #seen = false
  #areMoments = true
  #rewrittenMoment: string | undefined

  add(text: string): void {
    this.#seen = true
    if (this.#possible.length > 0) {
      this.#possible = this.#possible.filter((name) => TEXT_FORMATS[name](text) === text)
    }
    if (!this.#areMoments || this.#possible.includes('datetime')) return
    const moment = TEXT_FORMATS.datetime(text)
    if (typeof moment !== 'string') this.#areMoments = false
    else if (moment !== text) this.#rewrittenMoment ??= text
  }

  /** Where every text is a moment in RFC 3339, the first that a `datetime` field would rewrite. */
  get rewrittenMoment(): string | undefined {
    return this.#areMoments ? this.#rewrittenMoment : undefined
  }

  get type(): string {
    return (this.#seen && this.#possible[0]) || 'string'
  }
}

/** Why a field of moments is not a `datetime`. `rewritten` is what `text` would become, where that is certain. */
export function momentNote(text: string, rewritten: string | undefined): string {
  return `The type datetime would fit, but it would rewrite ${quote(text)} ${rewritten ? `as ${rewritten}` : 'in UTC'}.`
}

/** `wanted`, or that with a number, so that it differs from every name in `taken` in more than case. */
export function freeName(wanted: string, taken: Set<string>): string {
  let name = wanted
  for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${wanted}_${number}`
  taken.add(name.toLowerCase())
  return name
}
