import { EventDispatcher } from '../../controller/dispatcher.ts'
import type { Logger } from '../../controller/logger.ts'
import { ProcessEvent } from '../../controller/process-event.ts'
import { isMap } from '../../formats/document.ts'
import { fromPointer, valueAt } from '../../formats/json/pointer.ts'
import { AbstractApiLoader } from '../../loader/abstract-api-loader.ts'
import type { QueryBuildingEvent } from '../../loader/query-building-event.ts'
import type { Limits } from '../../model/limits.ts'
import type { Row } from '../../query/query.ts'
import { identity } from '../memory/table.ts'
import { badSource, badStatus } from './failures.ts'
import { nextPage } from './next-page.ts'
import { isDecimal, rowOf } from './rows.ts'
import { type Page, SourceClient, type SourcedResource } from './source-client.ts'

type Building = QueryBuildingEvent<URL>

/** A page may be empty after the source's own filtering, but endless empty pages must not keep a request going. */
const MAX_EMPTY_PAGES = 20
const NO_CONTENT = 204
const PARTIAL_CONTENT = 206

/** Loads the checked rows of one resource from another service. Its query is the URL to ask. */
export class SourceLoader extends AbstractApiLoader<URL> {
  readonly #resource: SourcedResource
  readonly #limits: Limits
  readonly #pointer: string[]
  readonly #inFlight = new Map<string | undefined, Promise<Row[]>>()

  constructor(resource: SourcedResource, limits: Limits, logger: Logger) {
    super(new EventDispatcher(), logger, { throwOnEmptyItem: false })
    this.#resource = resource
    this.#limits = limits
    this.#pointer = fromPointer(resource.source.rows) ?? []
  }

  /**
   * Loads every row, or the one whose key is this path segment. Concurrent calls for the same rows share one
   * request, so a source that leads back to this API cannot multiply a request.
   */
  rows(segment?: string): Promise<Row[]> {
    const rows =
      this.#inFlight.get(segment) ?? this.#load(segment).finally(() => this.#inFlight.delete(segment))
    this.#inFlight.set(segment, rows)
    return rows
  }

  async #load(segment: string | undefined): Promise<Row[]> {
    const event = new ProcessEvent(new Request(new URL(this.#resource.source.url).origin))
    await (segment === undefined
      ? this.loadCollection(event)
      : this.loadItem(event.setParameter('key', segment)))
    return [event.getParameter('data') ?? []].flat() as Row[]
  }

  protected instantiateQueryBuilder(): URL {
    return new URL(this.#resource.source.url)
  }

  protected configureQueryForCollection(): void {
    // Nothing is known of the source's own filters, so it is asked for everything.
  }

  protected configureQueryForItem(building: Building): void {
    const url = building.getQuery()
    url.pathname = `${url.pathname.replace(/\/$/, '')}/${building.getProcessEvent().getParameter('key')}`
  }

  protected async executeCollectionQuery(building: Building): Promise<Row[]> {
    const resource = this.#resource
    const { sourceRows } = this.#limits
    const client = new SourceClient(resource, this.#limits)
    // A row can arrive twice if the source's pages shift while they are read.
    const rows = new Map<string | number, Row>()
    let count = 0
    let emptyPages = 0
    const first = building.getQuery()
    for (let url: URL | undefined = first; url; ) {
      const page = await client.get(url, (path) => isDecimal(resource, path.slice(this.#pointer.length + 1)))
      const list = this.#listIn(page)
      if (count + list.length > sourceRows) {
        throw badSource(resource, `has more than ${sourceRows} rows (limits.sourceRows)`)
      }
      for (const sent of list) {
        const row = rowOf(resource, sent, `row ${++count}`)
        rows.set(resource.key.length > 0 ? identity(resource.key, row) : count, row)
      }
      emptyPages = list.length > 0 ? 0 : emptyPages + 1
      if (emptyPages > MAX_EMPTY_PAGES) throw badSource(resource, 'sends empty pages without end')
      const next = nextPage(page, this.#pointer)
      // A 206 is only a part. It can be the last of several pages, but not the only one.
      const isIncomplete =
        next === undefined ? page.status === PARTIAL_CONTENT && url === first : next === true
      if (isIncomplete) throw badSource(resource, 'sent only a part of its rows, and no link to the rest')
      url = typeof next === 'string' ? client.resolve(next, page.url) : undefined
    }
    return [...rows.values()]
  }

  protected async executeItemQuery(building: Building): Promise<Row | undefined> {
    const resource = this.#resource
    const page = await new SourceClient(resource, this.#limits).get(
      building.getQuery(),
      (path) => isDecimal(resource, path) || isDecimal(resource, path.slice(this.#pointer.length)),
    )
    if (page.status === PARTIAL_CONTENT) throw badStatus(resource, page.status)
    return page.data === undefined ? undefined : rowOf(resource, this.#itemIn(page.data), 'a row')
  }

  #listIn({ status, data }: Page): unknown[] {
    if (status === NO_CONTENT) return []
    if (data === undefined) throw badStatus(this.#resource, status)
    const list = valueAt(data, this.#pointer)
    if (Array.isArray(list)) return list
    const { rows } = this.#resource.source
    throw badSource(this.#resource, rows ? `sent no list at ${rows}` : 'sent no list (see source.rows)')
  }

  /** A service that wraps its lists often wraps a single row in the same way. */
  #itemIn(data: unknown): unknown {
    const isBare = isMap(data) && this.#resource.key.every(({ column }) => Object.hasOwn(data, column))
    return isBare ? data : (valueAt(data, this.#pointer) ?? data)
  }
}
