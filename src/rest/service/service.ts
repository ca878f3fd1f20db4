import type { Logger } from '../../controller/logger.ts'
import { COLLECTION_EVENT } from '../../loader/abstract-api-loader.ts'
import type { Model } from '../../model/model.ts'
import { didYouMean } from '../../schema/nearest.ts'
import type { Store } from '../../stores/store.ts'
import { SCOPING_EVENT } from '../access/grants.ts'
import { RateLimiter } from '../access/rate-limit.ts'
import { applyRowRules } from '../access/scope.ts'
import { Endpoint } from '../pipeline/endpoint.ts'
import { STANDARD } from '../pipeline/operations.ts'
import { filter, page, sort } from '../query/building.ts'
import { RowLoader } from '../query/loader.ts'
import { sentences } from '../refusals.ts'
import { Router } from '../routing/router.ts'
import type { Identify } from '../stages/authenticate.ts'
import { Metrics } from './metrics.ts'
import { OWN_OPERATIONS } from './own-operations.ts'
import { Sweeper } from './sweeper.ts'

/** The parts of one running API, wired together. */
export class Service {
  readonly model: Model
  readonly store: Store
  readonly logger: Logger
  readonly identify: Identify | undefined
  readonly rateLimiter: RateLimiter | undefined
  readonly sweeper: Sweeper
  readonly router: Router
  readonly metrics = new Metrics()
  /** By the name of their resource. */
  readonly endpoints = new Map<string, Endpoint>()
  /** The endpoint of the requests that belong to no resource. */
  readonly own: Endpoint
  /** A user's code runs in the process phase, so a request may have effects that must not be repeated. */
  isExtended = false
  readonly #loaders = new Map<string, RowLoader>()

  constructor(model: Model, store: Store, logger: Logger, identify?: Identify) {
    this.model = model
    this.store = store
    this.logger = logger
    this.identify = identify
    this.rateLimiter = model.rateLimit && new RateLimiter(model.rateLimit)
    this.sweeper = new Sweeper(store, logger)

    for (const resource of model.resources.values()) {
      const endpoint = new Endpoint(resource, logger)
      for (const operation of Object.values(STANDARD)) endpoint.add(operation)
      endpoint.addStages(COLLECTION_EVENT, { filter: [filter], sort: [sort], page: [page] })
      endpoint.addStages(SCOPING_EVENT, { authorize: [applyRowRules] })
      this.endpoints.set(resource.name, endpoint)
      this.#loaders.set(
        resource.name,
        new RowLoader(endpoint.dispatcher, logger, { throwOnEmptyItem: false }),
      )
    }

    this.own = new Endpoint(undefined, logger)
    const ownPaths = new Map<string, Map<string, string>>()
    for (const { operation, at } of OWN_OPERATIONS) {
      this.own.add(operation)
      if (at) ownPaths.set(at[1], new Map([[at[0], operation.name]]))
    }
    this.router = new Router(this.endpoints, this.own, ownPaths)
  }

  endpointOf(name: string): Endpoint {
    const endpoint = this.endpoints.get(name)
    if (endpoint) return endpoint
    throw new TypeError(
      sentences(`There is no resource "${name}".`, didYouMean(String(name), this.endpoints.keys())),
    )
  }

  loaderOf(name: string): RowLoader {
    return this.#loaders.get(name) as RowLoader
  }

  close(): Promise<void> {
    this.sweeper.stop()
    return this.store.close()
  }
}
