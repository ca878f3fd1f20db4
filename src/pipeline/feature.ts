import type { Awaitable } from '../controller/awaitable.ts'
import type { ModelExtension } from '../model/extension.ts'
import type { Model } from '../model/model.ts'
import type { WriteWrapper } from './controller.ts'
import type { SharedListener, StageListeners } from './endpoint.ts'
import type { Service } from './exchange.ts'
import type { OpenApiPart } from './openapi.ts'
import type { Operation } from './operation.ts'
import type { RequestEvent } from './request-event.ts'
import type { Route } from './router.ts'
import type { SubRequest, SubRequestInit } from './sub-request.ts'
import type { User } from './types.ts'

/**
 * An optional part of the server. This declaration is always loaded, so one that can be off imports the rest of
 * its code in `start`.
 */
export interface Feature<Settings = unknown, Started extends Plugin = Plugin>
  extends ModelExtension<Settings> {
  /** What it adds to the OpenAPI document. */
  describe?(settings: Settings): Awaitable<OpenApiPart>
  /** Called once for each API in which `configure` has turned it on. */
  start(host: Host, settings: Settings): Awaitable<Started>
}

/** What a feature adds to a running API. */
export interface Plugin {
  readonly routes?: readonly SystemRoute[]
  readonly listeners?: readonly SharedListener[]
  readonly aroundWrite?: WriteWrapper
  /** The response headers that it sets, which CORS must let a page read. */
  readonly exposedHeaders?: readonly string[]
  /** Whose bearer token this is. Undefined leaves it to other features, and a 401 may be thrown. */
  identify?(token: string): Awaitable<User> | undefined
  /** Counts a request that is not public, even one with bad credentials, and throws to refuse it. */
  throttle?(event: RequestEvent): void
  /** Called for every answer. */
  observe?(answered: Answered): void
  /** Called before the store closes. */
  close?(): Awaitable<void>
}

/** A request that belongs to no resource. */
export interface SystemRoute {
  readonly operation: Operation
  readonly listeners: StageListeners
  /** The first segment of its path. Without one, the router picks the operation by itself. */
  readonly segment?: string
  /** How many segments its path may have in all. One by default. */
  readonly depth?: number
}

export interface Answered {
  /** The pattern of the route, or `unmatched`. */
  readonly pattern: string
  /** One of a bounded set: a method that nothing serves is `OTHER`. */
  readonly method: string
  readonly status: number
  readonly seconds: number
}

/** What a feature can ask of the kernel. */
export interface Host extends Service {
  /** Where a sub-request would lead. */
  resolve(parent: RequestEvent, target: Pick<SubRequestInit, 'method' | 'path'>): Route
  /** Throws the `HttpError` of a path that leads nowhere. */
  subRequest(parent: RequestEvent, init: SubRequestInit): SubRequest
  /** What the features that are on add to the OpenAPI document. */
  openApiParts(): Promise<OpenApiPart[]>
}

/** Those of `features` that the model has turned on, each with its settings. */
export function enabledFeatures(features: readonly Feature[], { settings }: Model): [Feature, unknown][] {
  return features
    .filter(({ name }) => settings.has(name))
    .map((feature) => [feature, settings.get(feature.name)])
}

export async function openApiPartsOf(features: readonly Feature[], model: Model): Promise<OpenApiPart[]> {
  const parts = enabledFeatures(features, model).map(([feature, settings]) => feature.describe?.(settings))
  return (await Promise.all(parts)).filter((part) => part !== undefined)
}

/** What a feature's `configure` returned, or undefined where the feature is off. */
export function settingsOf<Settings>({ name }: Feature<Settings>, { settings }: Model): Settings | undefined {
  return settings.get(name) as Settings | undefined
}
