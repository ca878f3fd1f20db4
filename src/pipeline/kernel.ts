import type { Logger } from '../controller/logger.ts'
import type { Model } from '../model/model.ts'
import { didYouMean } from '../schema/nearest.ts'
import type { Store } from '../stores/store.ts'
import { Controller, type ControllerOptions, type WriteWrapper } from './controller.ts'
import type { Endpoint } from './endpoint.ts'
import { sentences } from './errors.ts'
import type { Exchange, Service } from './exchange.ts'
import { enabledFeatures, type Feature, type Host, openApiPartsOf, type Plugin } from './feature.ts'
import type { Factories, RequestEvent } from './request-event.ts'
import { type PathMatcher, type Route, Router } from './router.ts'
import { SubRequest, type SubRequestInit } from './sub-request.ts'

interface KernelParts extends Pick<Service, 'model' | 'store' | 'logger'> {
  readonly features: readonly Feature[]
  readonly factories: Factories
}

/** The layers that every API has, which the kernel is handed so that it need not import them. */
interface Layers {
  /** The plugin for what all requests have in common, given those of the features. */
  protocol(plugins: readonly Plugin[]): Plugin
  /** A controller for each resource, and the paths that lead to it. */
  resources(service: Service, options: ControllerOptions): Iterable<[name: string, Controller, PathMatcher]>
}

function chain(wrappers: readonly WriteWrapper[]): WriteWrapper {
  const [outer, ...others] = wrappers
  if (!outer) return (_event, write) => write()
  if (others.length === 0) return outer
  const inner = chain(others)
  return (event, write) => outer(event, () => inner(event, write))
}

/** One running API: its endpoints, its router, and the plugins of the features that are on. */
export class Kernel implements Host {
  readonly model: Model
  readonly store: Store
  readonly logger: Logger
  readonly endpoints = new Map<string, Endpoint>()
  hasHooks = false
  /** The endpoint of the requests that belong to no resource. It and the router exist once `start` has run. */
  systemEndpoint!: Endpoint
  router!: Router
  readonly plugins: Plugin[] = []
  readonly #features: readonly Feature[]
  readonly #factories: Factories
  readonly #pluginsByFeature = new Map<Feature, Plugin>()
  readonly #controllers = new Map<Endpoint, Controller>()

  constructor({ model, store, logger, features, factories }: KernelParts) {
    this.model = model
    this.store = store
    this.logger = logger
    this.#features = features
    this.#factories = factories
  }

  async start(layers: Layers): Promise<void> {
    for (const [feature, settings] of enabledFeatures(this.#features, this.model)) {
      const plugin = await feature.start(this, settings)
      this.#pluginsByFeature.set(feature, plugin)
      this.plugins.push(plugin)
    }
    const plugins = [layers.protocol(this.plugins), ...this.plugins]
    const options = {
      logger: this.logger,
      listeners: plugins.flatMap(({ listeners = [] }) => listeners),
      aroundWrite: chain(plugins.flatMap(({ aroundWrite }) => aroundWrite ?? [])),
    }

    this.systemEndpoint = this.#addController(new Controller(undefined, options))
    this.router = new Router(this.systemEndpoint)
    for (const { operation, listeners, segment, depth } of plugins.flatMap(({ routes = [] }) => routes)) {
      this.systemEndpoint.add(operation, listeners)
      if (segment !== undefined) this.router.addSystemPath(segment, operation, depth)
    }
    for (const [name, controller, matcher] of layers.resources(this, options)) {
      this.endpoints.set(name, this.#addController(controller))
      this.router.addResource(name, matcher)
    }
  }

  endpointOf(name: string): Endpoint {
    const endpoint = this.endpoints.get(name)
    if (endpoint) return endpoint
    const hint = didYouMean(String(name), this.endpoints.keys())
    throw new TypeError(sentences(`There is no resource "${name}".`, hint))
  }

  controllerOf({ endpoint }: Route): Controller {
    return this.#controllers.get(endpoint) as Controller
  }

  /** What a feature's `start` returned, or undefined where the feature is off. */
  pluginOf<Settings, Started extends Plugin>(feature: Feature<Settings, Started>): Started | undefined {
    return this.#pluginsByFeature.get(feature) as Started | undefined
  }

  createEvent(request: Request, route: Route, exchange: Exchange): RequestEvent {
    return this.controllerOf(route).createEvent(request, { route, exchange, factories: this.#factories })
  }

  resolve(parent: RequestEvent, target: Pick<SubRequestInit, 'method' | 'path'>): Route {
    return this.#locate(parent, target).route
  }

  subRequest(parent: RequestEvent, init: SubRequestInit): SubRequest {
    const { url, route } = this.#locate(parent, init)
    if (route.refusal) throw route.refusal
    return new SubRequest(parent, init, { url, route, controller: this.controllerOf(route) })
  }

  openApiParts() {
    return openApiPartsOf(this.#features, this.model)
  }

  async close(): Promise<void> {
    await Promise.all(this.plugins.map((plugin) => plugin.close?.()))
    await this.store.close()
  }

  #addController(controller: Controller): Endpoint {
    this.#controllers.set(controller.endpoint, controller)
    return controller.endpoint
  }

  #locate(parent: RequestEvent, { method, path }: Pick<SubRequestInit, 'method' | 'path'>) {
    const { prefix } = parent.exchange.connection
    const url = new URL(new URL(parent.getRequest().url).origin + path)
    const inApi = url.pathname.startsWith(`${prefix}/`) ? url.pathname.slice(prefix.length) : url.pathname
    return { url, route: this.router.route(method.toUpperCase(), inApi, url.search.slice(1)) }
  }
}
