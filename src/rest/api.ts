import type { Listener } from '../controller/dispatcher.ts'
import { answer, splitUrl } from '../http/answer.ts'
import type { Endpoint } from '../pipeline/endpoint.ts'
import { sentences } from '../pipeline/errors.ts'
import type { Connection } from '../pipeline/exchange.ts'
import type { Kernel } from '../pipeline/kernel.ts'
import type { Stage } from '../pipeline/stages.ts'
import { customOperation } from '../resources/operations.ts'
import { didYouMean } from '../schema/nearest.ts'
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
  protected readonly kernel: Kernel
  readonly #endpoints: readonly Endpoint[]

  constructor(kernel: Kernel, endpoints: readonly Endpoint[]) {
    this.kernel = kernel
    this.#endpoints = endpoints
  }

  on(name: string, listener: Listener<never>, priority?: number): this {
    checkEventName(name)
    for (const endpoint of this.#endpoints) endpoint.on(name, listener, priority)
    if (!name.startsWith('response_')) this.kernel.hasHooks = true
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
    this.kernel.logger.warn({ event: name }, message)
  }
}

class ResourceHandle extends Listeners {
  readonly #endpoint: Endpoint

  constructor(kernel: Kernel, endpoint: Endpoint) {
    super(kernel, [endpoint])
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
    const { operation, listeners } = customOperation(
      name,
      method,
      run as (event: unknown) => unknown,
      options,
    )
    this.#endpoint.add(operation, listeners)
    this.kernel.hasHooks = true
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

const KERNEL = Symbol.for('kairos.kernel')
const PREFIX = Symbol.for('kairos.prefix')

class RunningApi extends Listeners {
  readonly [KERNEL]: Kernel
  readonly [PREFIX]: string
  readonly fetch: Api['fetch']

  constructor(kernel: Kernel, prefix: string) {
    super(kernel, [...kernel.endpoints.values(), kernel.systemEndpoint])
    this[KERNEL] = kernel
    this[PREFIX] = prefix
    this.fetch = (request, host) => answer(kernel, request, connectionOf(request, host ?? {}, prefix))
  }

  resource(name: string): ResourceHandle {
    return new ResourceHandle(this.kernel, this.kernel.endpointOf(name))
  }

  close(): Promise<void> {
    return this.kernel.close()
  }
}

export const apiOf = (kernel: Kernel, prefix: string): Api => new RunningApi(kernel, prefix) as unknown as Api

/** The kernel behind an API, for the servers that host it. */
export function kernelOf(api: object): Kernel {
  const kernel = (api as RunningApi | undefined)?.[KERNEL]
  if (!kernel) throw new TypeError('Expected an API. Pass what "await createApi(…)" gives.')
  return kernel
}

/** The `prefix` that an API was created with. */
export const prefixOf = (api: object): string => (api as RunningApi)[PREFIX]
