import { type Awaitable, andThen, inTurn, orElse } from '../controller/awaitable.ts'
import type { EventDispatcher } from '../controller/dispatcher.ts'
import { HttpError } from '../controller/http-error.ts'
import { type Logger, silentLogger } from '../controller/logger.ts'
import type { ProcessEvent } from '../controller/process-event.ts'
import { QueryBuildingEvent } from './query-building-event.ts'

export const COLLECTION_EVENT = 'on_collection_query_building'
const ITEM_EVENT = 'on_item_query_building'

/** The names that a loader uses, and what it does about an item that is not there. */
export interface LoaderOptions {
  /** `on_collection_query_building` by default. */
  readonly collectionEvent?: string
  /** `on_item_query_building` by default. */
  readonly itemEvent?: string
  /** The parameter of the process event that gets the result. `data` by default. */
  readonly storageKey?: string
  /** Whether an item that is null or undefined is a 404. True by default. */
  readonly throwOnEmptyItem?: boolean
}

const reject = (error: unknown) => Promise.reject(error)

/** The steps of loading data: make a query, configure it, let listeners change it, run it, keep the result. */
export abstract class AbstractApiLoader<Query = unknown, Process extends ProcessEvent = ProcessEvent> {
  protected readonly dispatcher: EventDispatcher
  protected readonly logger: Logger
  readonly #options: Required<LoaderOptions>

  constructor(dispatcher: EventDispatcher, logger: Logger = silentLogger, options: LoaderOptions = {}) {
    this.dispatcher = dispatcher
    this.logger = logger
    this.#options = {
      collectionEvent: options.collectionEvent ?? COLLECTION_EVENT,
      itemEvent: options.itemEvent ?? ITEM_EVENT,
      storageKey: options.storageKey ?? 'data',
      throwOnEmptyItem: options.throwOnEmptyItem ?? true,
    }
    // Both are listeners as they stand.
    this.loadCollection = this.loadCollection.bind(this)
    this.loadItem = this.loadItem.bind(this)
  }

  /** A listener that loads a list. Await it: it gives a promise once a step has waited or thrown. */
  loadCollection(processEvent: Process, _eventName?: string, dispatcher = this.dispatcher): Awaitable<void> {
    const { collectionEvent, storageKey } = this.#options
    return this.#run(processEvent, collectionEvent, [
      (event) => this.configureQueryForCollection(event),
      (event) => dispatcher.dispatch(collectionEvent, event),
      (event) =>
        andThen(this.executeCollectionQuery(event), (rows) => processEvent.setParameter(storageKey, rows)),
    ])
  }

  /** A listener that loads one item. Await it: it gives a promise once a step has waited or thrown. */
  loadItem(processEvent: Process, _eventName?: string, dispatcher = this.dispatcher): Awaitable<void> {
    const { itemEvent, storageKey, throwOnEmptyItem } = this.#options
    const keep = (item: unknown) => {
      processEvent.setParameter(storageKey, item)
      if (throwOnEmptyItem && (item === undefined || item === null)) {
        throw new HttpError(404, 'There is no such item.')
      }
    }
    return this.#run(processEvent, itemEvent, [
      (event) => this.configureQueryForItem(event),
      (event) => dispatcher.dispatch(itemEvent, event),
      (event) => andThen(this.executeItemQuery(event), keep),
    ])
  }

  #run(
    processEvent: Process,
    eventName: string,
    steps: ((event: QueryBuildingEvent<Query, Process>) => unknown)[],
  ): Awaitable<void> {
    this.logger.debug({ event: eventName, loader: this.constructor.name }, 'Loading')
    return orElse(() => {
      const event = this.getQueryBuildingEvent(processEvent)
      return andThen(this.instantiateQueryBuilder(event), (query) => {
        if (query !== undefined && query !== event) event.setQuery(query as Query)
        return inTurn(steps, (step) => step(event))
      })
    }, reject)
  }

  /** Makes the event that every later step gets. Override it to use a subclass. */
  protected getQueryBuildingEvent(processEvent: Process): QueryBuildingEvent<Query, Process> {
    return new QueryBuildingEvent(processEvent)
  }

  /** Makes a new query, and returns it or gives it to `event.setQuery`. */
  protected abstract instantiateQueryBuilder(event: QueryBuildingEvent<Query, Process>): unknown
  protected abstract configureQueryForCollection(event: QueryBuildingEvent<Query, Process>): unknown
  protected abstract configureQueryForItem(event: QueryBuildingEvent<Query, Process>): unknown
  /** Returns the list, or a promise of it. */
  protected abstract executeCollectionQuery(event: QueryBuildingEvent<Query, Process>): unknown
  /** Returns the item, null or undefined, or a promise of that. */
  protected abstract executeItemQuery(event: QueryBuildingEvent<Query, Process>): unknown
}
