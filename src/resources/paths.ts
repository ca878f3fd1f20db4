import { HttpError } from '../controller/http-error.ts'
import type { Relation, Resource } from '../model/model.ts'
import type { Endpoint } from '../pipeline/endpoint.ts'
import { sentences } from '../pipeline/errors.ts'
import type { Service } from '../pipeline/exchange.ts'
import type { Operation } from '../pipeline/operation.ts'
import { decodeSegment, type Match, type PathMatcher } from '../pipeline/router.ts'
import { quote } from '../schema/issues.ts'
import { didYouMean } from '../schema/nearest.ts'
import { PUBLIC } from './access/visibility.ts'
import { readAddress } from './address.ts'
import type { PathParameters, ResourceOperation } from './operation.ts'
import { isAction, operationsOf } from './operation.ts'
import { STANDARD } from './operations.ts'
import { namesOf } from './query-string/names.ts'

type Methods = ReadonlyMap<string, Operation>
type ResourceMatch = Match & { readonly parameters: PathParameters }

const byMethod = (operations: readonly Operation[]): Methods =>
  new Map(operations.map((operation) => [operation.method, operation]))

const { gets, get, post, put, patch, delete: remove, link, unlink } = STANDARD
const NESTED_LIST = byMethod([gets.operation])
const LINK_PATH: Methods = new Map([
  ['PUT', link.operation],
  ['DELETE', unlink.operation],
])
const NO_PARAMETERS = {}

const isWritableLink = ({ through }: Relation) => through !== undefined && !through.table.readOnly

function methodsOn(on: 'collection' | 'item', resource: Resource, endpoint: Endpoint): Methods {
  const links = [...resource.relations.values()].some(isWritableLink) ? [link, unlink] : []
  const writes = on === 'collection' ? [post] : [put, patch, remove, ...links]
  const standard = [on === 'collection' ? gets : get, ...(resource.readOnly ? [] : writes)]
  const verbs = operationsOf(endpoint).filter((other) => other.custom && other.on === on && !isAction(other))
  return byMethod([...standard.map(({ operation }) => operation), ...verbs])
}

/** Matches the paths of one resource: its collection, its rows, and their actions, nested lists and links. */
export class ResourcePaths implements PathMatcher {
  readonly #resource: Resource
  readonly #endpoint: Endpoint
  readonly #service: Service
  #known: { operations: number; collection: Methods; item: Methods } | undefined

  constructor(resource: Resource, endpoint: Endpoint, service: Service) {
    this.#resource = resource
    this.#endpoint = endpoint
    this.#service = service
  }

  match(method: string, segments: readonly string[]): ResourceMatch | undefined {
    const [resource, endpoint, second] = [this.#resource, this.#endpoint, segments[1]]
    const { name } = resource
    if (second === undefined) {
      return { endpoint, pattern: `/${name}`, methods: this.#methods().collection, parameters: NO_PARAMETERS }
    }
    if (segments.length > 2) return this.#belowRow(segments)

    const address = resource.key.length > 0 ? readAddress(resource, second) : undefined
    // A row may have the name of an action for its key.
    const mayBeAction = method === 'POST' || method === 'OPTIONS' || address?.key === undefined
    const action = mayBeAction ? this.#action(second, 'collection') : undefined
    if (action) {
      return {
        endpoint,
        pattern: `/${name}/${action.name}`,
        methods: byMethod([action]),
        parameters: NO_PARAMETERS,
      }
    }
    return (
      address && {
        endpoint,
        pattern: `/${name}/{key}`,
        methods: this.#methods().item,
        parameters: { address },
      }
    )
  }

  notFound([, , third = '']: readonly string[]): HttpError {
    const lists = PUBLIC.relations(this.#resource).filter(({ kind }) => kind !== 'one')
    const actions = operationsOf(this.#endpoint).filter((other) => isAction(other) && other.on === 'item')
    const others = namesOf([...lists, ...actions]).filter((other) => other !== third)
    const message = `The resource ${quote(this.#resource.name)} has no such path.`
    return new HttpError(404, sentences(message, didYouMean(third, others)))
  }

  /** Hooks can add a verb at any time. */
  #methods() {
    const operations = this.#endpoint.operations.size
    if (this.#known?.operations !== operations) {
      const on = (kind: 'collection' | 'item') => methodsOn(kind, this.#resource, this.#endpoint)
      this.#known = { operations, collection: on('collection'), item: on('item') }
    }
    return this.#known
  }

  #action(segment: string, on: 'item' | 'collection'): Operation | undefined {
    const found = this.#endpoint.operations.get(decodeSegment(segment) ?? '') as ResourceOperation | undefined
    return found && isAction(found) && found.on === on ? found : undefined
  }

  #belowRow([, key = '', third = '', linked, ...more]: readonly string[]): ResourceMatch | undefined {
    const [resource, endpoint] = [this.#resource, this.#endpoint]
    if (more.length > 0 || resource.key.length === 0) return undefined
    const address = readAddress(resource, key)
    const action = linked === undefined ? this.#action(third, 'item') : undefined
    const relation = PUBLIC.relation(resource, decodeSegment(third) ?? '')
    const pattern = `/${resource.name}/{key}/${action?.name ?? relation?.name}`
    if (action) return { endpoint, pattern, methods: byMethod([action]), parameters: { address } }
    if (!relation || relation.kind === 'one') return undefined
    if (linked === undefined) {
      const target = this.#service.endpointOf(relation.target.name)
      return {
        endpoint: target,
        pattern,
        methods: NESTED_LIST,
        parameters: { parent: { resource, address, relation } },
      }
    }
    if (!relation.through) return undefined
    const methods = resource.readOnly || !isWritableLink(relation) ? new Map() : LINK_PATH
    const parameters = { address, link: { relation, address: readAddress(relation.target, linked) } }
    return { endpoint, pattern: `${pattern}/{linked}`, methods, parameters }
  }
}
