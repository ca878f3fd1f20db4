import type { Path } from '../../schema/issues.ts'
import type { Bounds, Schema } from '../../schema/tree.ts'
import type { Tag } from './markup.ts'

/** Text that meets one of the restrictions. */
export interface TextContent {
  readonly kind: 'text'
  readonly restrictions: readonly Tag[]
}

/** Children with known names. It may contain itself. */
export interface RecordContent {
  readonly kind: 'record'
  readonly name: string
  readonly path: Path
  readonly children: Element[]
  /** The content of the keys whose elements may have any name. */
  readonly unnamed: Content[]
  /** Other elements and attributes may be there. */
  open: boolean
  /** Text may be there. */
  mixed: boolean
}

/** Children with any names. */
export interface EntriesContent extends Bounds {
  readonly kind: 'entries'
  readonly name: string
  readonly item: () => Element
  /** The element may also be one item itself, and be repeated. */
  readonly mayBeItem: boolean
}

export type Content = TextContent | RecordContent | EntriesContent | { readonly kind: 'anything' }

/** The elements of one key. */
export interface Element {
  readonly name: string
  readonly path: Path
  readonly schema: Schema
  readonly content: Content
  readonly required: boolean
  readonly nillable: boolean
  /** `xsi:nil` is the only way to write one of its values. */
  readonly needsNil?: boolean
  /** Set where the element may come more than once. */
  readonly repeats?: Bounds
}

export const ANYTHING: Content = { kind: 'anything' }

/** The name under which the entries of a map are typed. */
export const ITEM = 'item'
