import type { Awaitable } from '../controller/awaitable.ts'
import { COLLECTION_EVENT } from '../loader/abstract-api-loader.ts'
import type { Resource } from '../model/model.ts'
import { Controller, type ControllerOptions } from '../pipeline/controller.ts'
import { isDuplicate } from '../pipeline/errors.ts'
import type { Service } from '../pipeline/exchange.ts'
import type { RequestContext } from '../pipeline/request-event.ts'
import type { PathMatcher } from '../pipeline/router.ts'
import { RANGES } from '../pipeline/stages.ts'
import { ResourceEvent } from './event.ts'
import { STANDARD } from './operations.ts'
import { ResourcePaths } from './paths.ts'
import { postRows } from './post-rows.ts'
import { filter, page, sort } from './stages/build-query.ts'

/** The controller of one resource, with the standard operations and their listeners. */
class ResourceController extends Controller {
  constructor(resource: Resource, options: ControllerOptions) {
    super(resource, options)
    for (const { operation, listeners } of Object.values(STANDARD)) this.endpoint.add(operation, listeners)
    this.endpoint.addBuiltIn(COLLECTION_EVENT, 'filter', filter)
    this.endpoint.addBuiltIn(COLLECTION_EVENT, 'sort', sort)
    this.endpoint.addBuiltIn(COLLECTION_EVENT, 'page', page)
  }

  override createEvent(request: Request, context: RequestContext): ResourceEvent {
    return new ResourceEvent(request, context)
  }

  protected override write(event: ResourceEvent): Awaitable<unknown> {
    if (event.route.operation.body !== 'rows' || !Array.isArray(event.input)) return super.write(event)
    const posted = postRows(event, event.input, (row, range) => this.dispatchRange(row, range))
    return posted.then(() => this.dispatchRange(event, RANGES.afterPresent))
  }

  /** A missing row cannot be locked, so the loser of a race to create it tries again, and replaces it. */
  protected override shouldRetry(event: ResourceEvent, error: unknown): boolean {
    return event.route.operation.createsIfMissing && !event.previous && isDuplicate(error)
  }
}

/** A controller for each resource of an API, and the paths that lead to it. */
export function serveResources(service: Service, options: ControllerOptions) {
  return [...service.model.resources.values()].map((resource): [string, Controller, PathMatcher] => {
    const controller = new ResourceController(resource, options)
    return [resource.name, controller, new ResourcePaths(resource, controller.endpoint, service)]
  })
}
