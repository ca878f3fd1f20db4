import type { HttpError } from '../../controller/http-error.ts'
import type { Relation, Resource } from '../../model/model.ts'
import type { Endpoint } from '../pipeline/endpoint.ts'
import type { Operation } from '../pipeline/operation.ts'
import type { Address } from './address.ts'

/** Where a request leads. */
export interface Route {
  readonly endpoint: Endpoint
  readonly operation: Operation
  /** Such as `/books/{key}`. There are few of them, so they can label metrics. */
  readonly pattern: string
  /** As it was sent, without the prefix. */
  readonly path: string
  /** The query string, without its `?`. */
  readonly search: string
  /** The row that the path names. */
  readonly address?: Address | undefined
  /** For a nested list, the row that it belongs to. */
  readonly parent?: { readonly resource: Resource; readonly address: Address; readonly relation: Relation }
  /** For `PUT` and `DELETE` of a link, its other end. */
  readonly link?: { readonly relation: Relation; readonly address: Address }
  /** For `OPTIONS`, the methods that the path has. */
  readonly allow?: readonly string[]
  /** Why the request leads nowhere. */
  readonly refusal?: HttpError
  /** For a request of a batch: its place, and a hash of the whole batch. */
  readonly batch?: { readonly index: number; readonly digest: string }
}
