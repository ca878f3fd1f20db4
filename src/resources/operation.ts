import type { Relation, Resource } from '../model/model.ts'
import type { Endpoint } from '../pipeline/endpoint.ts'
import { type Operation, operation } from '../pipeline/operation.ts'
import type { Route } from '../pipeline/router.ts'
import type { Schema } from '../schema/tree.ts'
import type { Address } from './address.ts'

/** A kind of request to a resource. */
export interface ResourceOperation extends Operation {
  /** Whether its path names a row. */
  readonly on: 'collection' | 'item'
  /** The first of these that the resource has a rule for decides who may call. */
  readonly rules: readonly string[]
  /** Which parameters its query string takes. One that takes those of a list answers with a page. */
  readonly query: 'list' | 'row' | 'none'
  /** What its body is: one or more new rows, a whole row, a patch, or whatever an action takes. */
  readonly body: 'rows' | 'row' | 'patch' | 'input' | 'none'
  /** Where no row has the key in the path, it may create one. */
  readonly createsIfMissing: boolean
  /** Set for a user's action or verb. */
  readonly custom: Custom | undefined
}

export interface Custom {
  readonly input?: Schema | undefined
  readonly description?: string | undefined
}

export function resourceOperation(name: string, properties: Partial<ResourceOperation>): ResourceOperation {
  const defaults = { on: 'item', rules: [], query: 'row', body: 'none', createsIfMissing: false } as const
  return operation(name, { ...defaults, custom: undefined, ...properties })
}

/** The operations of a resource's endpoint. */
export const operationsOf = ({ operations }: Endpoint) => [...operations.values()] as ResourceOperation[]

/** An action is a `POST` whose name is part of its path. */
export const isAction = ({ custom, method }: ResourceOperation): boolean =>
  custom !== undefined && method === 'POST'

/** Whether the operation may create a row of this resource under a key that the client has chosen. */
export const canCreateAtKey = ({ createsIfMissing }: ResourceOperation, { key }: Resource): boolean =>
  createsIfMissing && key.every((field) => !field.generated)

/** What the variable segments of a resource's path stand for. */
export interface PathParameters {
  /** The row that the path names. */
  readonly address?: Address | undefined
  /** For a nested list, the row that it belongs to. */
  readonly parent?: { readonly resource: Resource; readonly address: Address; readonly relation: Relation }
  /** For `PUT` and `DELETE` of a link, its other end. */
  readonly link?: { readonly relation: Relation; readonly address: Address }
}

export type ResourceRoute = Route<ResourceOperation, PathParameters>

export const isResourceRoute = (route: Route): route is ResourceRoute => route.endpoint.resource !== undefined
