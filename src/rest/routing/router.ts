import { HttpError } from '../../controller/http-error.ts'
import type { Resource } from '../../model/model.ts'
import { quote } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import type { Endpoint } from '../pipeline/endpoint.ts'
import type { Operation } from '../pipeline/operation.ts'
import { namesOf, visibleRelation, visibleRelations } from '../query/names.ts'
import { sentences } from '../refusals.ts'
import { decodeSegment, readAddress } from './address.ts'
import type { Route } from './route.ts'

type Target = Omit<Route, 'path' | 'search' | 'operation'> & {
  /** The base name for each method. */
  readonly methods: ReadonlyMap<string, string>
}

const MAX_URL_LENGTH = 64 * 1024

const getOnly = (name: string) => new Map([['GET', name]])
const LIST = getOnly('gets')
const LINK = new Map([
  ['PUT', 'link'],
  ['DELETE', 'unlink'],
])

/** The base name for each method of a collection or of an item. */
function methodsOn(on: 'collection' | 'item', { resource, operations }: Endpoint): Map<string, string> {
  const { readOnly, relations } = resource as Resource
  const methods = getOnly(on === 'item' ? 'get' : 'gets')
  const names = on === 'collection' ? ['post'] : ['put', 'patch', 'delete']
  if (on === 'item' && [...relations.values()].some(({ through }) => through && !through.table.readOnly)) {
    names.push('link', 'unlink')
  }
  for (const name of readOnly ? [] : names) methods.set(name.toUpperCase(), name)
  for (const { name, custom } of operations.values()) {
    if (custom?.on === on && custom.method !== 'POST') methods.set(custom.method, name)
  }
  return methods
}

/** Picks the endpoint and the base name of a request. */
export class Router {
  readonly #endpoints: ReadonlyMap<string, Endpoint>
  readonly #own: Endpoint
  readonly #ownPaths: ReadonlyMap<string, ReadonlyMap<string, string>>
  readonly #methods = new Map<Endpoint, Record<'collection' | 'item', Map<string, string>>>()

  /** `ownPaths` has the methods of the paths that belong to no resource, by their first segment. */
  constructor(
    endpoints: ReadonlyMap<string, Endpoint>,
    own: Endpoint,
    ownPaths: ReadonlyMap<string, ReadonlyMap<string, string>>,
  ) {
    this.#endpoints = endpoints
    this.#own = own
    this.#ownPaths = ownPaths
    this.refresh()
  }

  /** Takes note of new verbs. */
  refresh(): void {
    for (const endpoint of this.#endpoints.values()) {
      this.#methods.set(endpoint, {
        collection: methodsOn('collection', endpoint),
        item: methodsOn('item', endpoint),
      })
    }
  }

  route(method: string, path: string, search: string): Route {
    if (path.length + search.length > MAX_URL_LENGTH) {
      const message = `The URL is longer than the limit of ${MAX_URL_LENGTH} characters.`
      return this.#nowhere(path, new HttpError(414, message, { code: 'url_too_long' }))
    }
    const segments = path.slice(1, path.length > 1 && path.endsWith('/') ? -1 : undefined).split('/')
    const target = this.#find(method, segments)
    if (!target) return this.#nowhere(path, this.#notFound(segments))
    const { endpoint, pattern, methods, address, parent, link } = target
    const operation = endpoint.operations.get(methods.get(method === 'HEAD' ? 'GET' : method) ?? '')
    if (operation) return { endpoint, operation, pattern, path, search, address, parent, link }

    const allow = [...methods.keys(), 'OPTIONS'].flatMap((name) => (name === 'GET' ? [name, 'HEAD'] : name))
    if (method === 'OPTIONS') return { ...this.#ownRoute('options', path), pattern, allow }
    const message = `This path does not take ${quote(method)}. It takes ${allow.join(', ')}.`
    return {
      ...this.#nowhere(path, new HttpError(405, message, { headers: { allow: allow.join(', ') } })),
      pattern,
    }
  }

  #ownRoute(name: string, path: string): Route {
    const operation = this.#own.operations.get(name) as Operation
    return { endpoint: this.#own, operation, pattern: 'unmatched', path, search: '' }
  }

  #nowhere(path: string, refusal: HttpError): Route {
    return { ...this.#ownRoute('unmatched', path), refusal }
  }

  #notFound([first = '', , third = '']: string[]): HttpError {
    const name = decodeSegment(first) ?? first
    const endpoint = this.#endpoints.get(name)
    if (!endpoint) {
      const hint = didYouMean(name, [...this.#endpoints.keys(), ...this.#ownPaths.keys()])
      return new HttpError(404, sentences(`There is no resource ${quote(name)}.`, hint))
    }
    const lists = visibleRelations(endpoint.resource as Resource).filter(({ kind }) => kind !== 'one')
    const actions = [...endpoint.operations.keys()].filter((action) => actionOf(endpoint, action, 'item'))
    const others = [...namesOf(lists), ...actions].filter((other) => other !== third)
    return new HttpError(
      404,
      sentences(`The resource ${quote(name)} has no such path.`, didYouMean(third, others)),
    )
  }

  #find(method: string, segments: string[]): Target | undefined {
    const [first = '', second] = segments
    const name = decodeSegment(first) ?? ''
    const endpoint = this.#endpoints.get(name)
    const resource = endpoint?.resource
    const standard = endpoint && this.#methods.get(endpoint)
    if (!resource || !standard) {
      const methods = segments.length <= (first === '_docs' ? 2 : 1) ? this.#ownPaths.get(first) : undefined
      return methods && { endpoint: this.#own, pattern: `/${first}`, methods }
    }
    if (second === undefined) return { endpoint, pattern: `/${name}`, methods: standard.collection }
    if (segments.length > 2) return this.#belowRow(endpoint, resource, segments)

    const address = resource.key.length > 0 ? readAddress(resource, second) : undefined
    // A row may have the name of an action for its key.
    const mayBeAction = method === 'POST' || method === 'OPTIONS' || address?.key === undefined
    const action = mayBeAction ? actionOf(endpoint, second, 'collection') : undefined
    if (action) return { endpoint, pattern: `/${name}/${action}`, methods: new Map([['POST', action]]) }
    return address && { endpoint, pattern: `/${name}/{key}`, methods: standard.item, address }
  }

  #belowRow(
    endpoint: Endpoint,
    resource: Resource,
    [, key = '', third = '', linked, ...more]: string[],
  ): Target | undefined {
    if (more.length > 0 || resource.key.length === 0) return undefined
    const address = readAddress(resource, key)
    const action = linked === undefined ? actionOf(endpoint, third, 'item') : undefined
    const relation = visibleRelation(resource, decodeSegment(third) ?? '')
    const pattern = `/${resource.name}/{key}/${action ?? relation?.name}`
    if (action) return { endpoint, pattern, methods: new Map([['POST', action]]), address }
    if (!relation || relation.kind === 'one') return undefined
    if (linked === undefined) {
      const target = this.#endpoints.get(relation.target.name) as Endpoint
      return { endpoint: target, pattern, methods: LIST, parent: { resource, address, relation } }
    }
    if (!relation.through) return undefined
    const methods = resource.readOnly || relation.through.table.readOnly ? new Map() : LINK
    const link = { relation, address: readAddress(relation.target, linked) }
    return { endpoint, pattern: `${pattern}/{linked}`, methods, address, link }
  }
}

function actionOf(endpoint: Endpoint, segment: string, on: 'item' | 'collection'): string | undefined {
  const operation = endpoint.operations.get(decodeSegment(segment) ?? '')
  return operation?.custom?.method === 'POST' && operation.custom.on === on ? operation.name : undefined
}
