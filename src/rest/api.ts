import type { Listener } from '../controller/dispatcher.ts'
import { didYouMean } from '../schema/nearest.ts'
import { customOperation } from './pipeline/custom-operation.ts'
import type { Endpoint } from './pipeline/endpoint.ts'
import type { Connection } from './pipeline/exchange.ts'
import type { Stage } from './pipeline/priorities.ts'
import { sentences } from './refusals.ts'
import { answer, splitUrl } from './service/answer.ts'
import type { Service } from './service/service.ts'
import type { ActionOptions, Api } from './types.ts'

const QUERY_EVENTS = ['on_collection_query_building', 'on_item_query_building', 'on_query_scoping']
const TAKEN_METHODS = ['HEAD', 'OPTIONS', 'TRACE', 'TRACK', 'CONNECT']

function checkEventName(name: string): void {
  if (/^(?:process|response)_./.test(name) || QUERY_EVENTS.includes(name)) return
  const hint =
    didYouMean(String(name), QUERY_EVENTS) ??
    `Events are process_<name>, response_<name>, ${QUERY_EVENTS.join(', ')}.`
  throw new TypeError(sentences(`There is no event "${name}".`, hint))
}

class Listeners {
  protected readonly service: Service
  readonly #endpoints: readonly Endpoint[]

  constructor(service: Service, endpoints: readonly Endpoint[]) {
    this.service = service
    this.#endpoints = endpoints
  }

  on(name: string, listener: Listener<never>, priority?: number): this {
    checkEventName(name)
    for (const endpoint of this.#endpoints) endpoint.on(name, listener, priority)
    if (!name.startsWith('response_')) this.service.isExtended = true
    // Not at once, since the action that it listens for may be added next.
    setImmediate(() => this.#warnIfNeverCalled(name)).unref()
    return this
  }

  off(name: string, listener: Listener<never> | Stage): this {
    checkEventName(name)
    for (const endpoint of this.#endpoints) endpoint.off(name, listener)
    return this
  }

  #warnIfNeverCalled(name: string): void {
    const baseName = /^(?:process|response)_(?!\*$)(.+)/s.exec(name)?.[1]
    if (baseName === undefined || this.#endpoints.some(({ operations }) => operations.has(baseName))) return
    const known = new Set(this.#endpoints.flatMap(({ operations }) => [...operations.keys()]))
    const message = `A listener of ${name} will never run, as no request has that name. The names are ${[...known].join(', ')}.`
    this.service.logger.warn({ event: name }, message)
  }
}

class ResourceHandle extends Listeners {
  readonly #endpoint: Endpoint

  constructor(service: Service, endpoint: Endpoint) {
    super(service, [endpoint])
    this.#endpoint = endpoint
  }

  action(name: string, run: (event: never) => unknown, options?: ActionOptions): this {
    if (!/^[\p{L}\p{N}][\p{L}\p{N}_.-]*$/u.test(name)) {
      throw new TypeError(`"${name}" cannot name an action. Use letters, digits, "-", "_" and ".".`)
    }
    if (this.#endpoint.resource?.relations.has(name)) {
      throw new TypeError(`"${name}" is already the name of a relation. Give the action another.`)
    }
    return this.#add(name, 'POST', run, options)
  }

  verb(method: string, run: (event: never) => unknown, options?: ActionOptions): this {
    if (!/^[a-z][a-z-]*$/i.test(method) || TAKEN_METHODS.includes(method.toUpperCase())) {
      throw new TypeError(`"${method}" cannot be a verb. Use a method such as PURGE.`)
    }
    return this.#add(method.toLowerCase(), method.toUpperCase(), run, options)
  }

  #add(name: string, method: string, run: (event: never) => unknown, options?: ActionOptions): this {
    if (this.#endpoint.operations.has(name)) {
      throw new TypeError(`This resource already has a request called "${name}". Choose another name.`)
    }
    this.#endpoint.add(customOperation(name, method, run as (event: unknown) => unknown, options))
    this.service.isExtended = true
    this.service.router.refresh()
    return this
  }
}

interface HonoHost {
  readonly incoming?: { readonly url?: string; readonly socket?: { readonly remoteAddress?: string } }
}

/** Hono takes the prefix off the URL that it passes on, and on Node also passes the request as it came. */
function connectionOf(request: Request, { incoming }: HonoHost, prefix: string): Connection {
  const address = incoming?.socket?.remoteAddress
  if (prefix !== '' || !incoming?.url?.startsWith('/')) return { prefix, address }
  const whole = new URL(`http://host${incoming.url}`).pathname
  const { path } = splitUrl(request.url)
  const mount = whole.endsWith(path) ? whole.slice(0, -path.length) : path === '/' ? whole : ''
  return { prefix: /^(?:\/[^/]+)*$/.test(mount) ? mount : '', isStripped: true, address }
}

const SERVICE = Symbol.for('kairos.service')
const PREFIX = Symbol.for('kairos.prefix')

class RunningApi extends Listeners {
  readonly [SERVICE]: Service
  readonly [PREFIX]: string
  readonly fetch: Api['fetch']

  constructor(service: Service, prefix: string) {
    super(service, [...service.endpoints.values(), service.own])
    this[SERVICE] = service
    this[PREFIX] = prefix
    this.fetch = (request, host) => answer(service, request, connectionOf(request, host ?? {}, prefix))
  }

  resource(name: string): ResourceHandle {
    return new ResourceHandle(this.service, this.service.endpointOf(name))
  }

  close(): Promise<void> {
    return this.service.close()
  }
}

export const apiOf = (service: Service, prefix: string): Api =>
  new RunningApi(service, prefix) as unknown as Api

/** What stands behind an API, for the servers that host it. */
export function serviceOf(api: object): Service {
  const service = (api as RunningApi | undefined)?.[SERVICE]
  if (!service) throw new TypeError('Expected an API. Pass what "await createApi(…)" gives.')
  return service
}

/** The `prefix` that an API was created with. */
export const prefixOf = (api: object): string => (api as RunningApi)[PREFIX]
