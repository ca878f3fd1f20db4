import type { Schema } from '../schema/tree.ts'
import type { Limits } from './limits.ts'

type OneOrMore = string | readonly string[]
type ByName<Value> = Readonly<Record<string, Value>>

/** What an API file holds, apart from the keys that features add. */
export interface CoreDefinition {
  readonly name?: string
  readonly description?: string
  readonly database?: string
  readonly migrate?: boolean
  readonly hooks?: string
  readonly auth?: 'none' | 'custom' | object
  readonly cors?: OneOrMore
  readonly methodOverride?: boolean
  readonly trustProxy?: boolean | number
  readonly limits?: Partial<Limits>
  readonly resources: ByName<ResourceDefinition>
}

/** One entry of `resources`. */
export interface ResourceDefinition {
  readonly description?: string
  /** The shorthand with `ref(resource)`, or a `struct` of builders. */
  readonly fields: Schema | ByName<unknown>
  /** An empty list says that rows have no key, which makes the resource a read-only list. */
  readonly key?: OneOrMore
  readonly generated?: OneOrMore
  readonly timestamps?: boolean
  readonly unique?: string | readonly OneOrMore[]
  readonly index?: string | readonly OneOrMore[]
  readonly hidden?: OneOrMore
  readonly readOnly?: boolean | OneOrMore
  readonly table?: string
  readonly columns?: ByName<string>
  readonly renamed?: ByName<string>
  readonly onDelete?: ByName<'restrict' | 'cascade' | 'setNull'>
  /** `through` names a resource that has one `ref` to each side. */
  readonly links?: ByName<string | { readonly to: string; readonly through?: string }>
  readonly source?:
    | string
    | { readonly url: string; readonly headers?: ByName<string>; readonly rows?: string }
  readonly owner?: string
  readonly access?: ByName<OneOrMore>
}
