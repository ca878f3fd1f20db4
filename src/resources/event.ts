import type { Resource } from '../model/model.ts'
import { type RequestContext, RequestEvent } from '../pipeline/request-event.ts'
import type { Row } from '../query/query.ts'
import { Access } from './access/access.ts'
import type { ResourceRoute } from './operation.ts'
import type { Selection } from './query-string/selection.ts'

/** The process event of a request to a resource. */
export class ResourceEvent extends RequestEvent {
  declare readonly route: ResourceRoute
  /** The model of the resource. */
  readonly model: Resource
  /** What this caller may see and do. */
  readonly access: Access
  /** What the query string asks for. */
  selection: Selection | undefined
  /** The row as `validate` left it, which tells what listeners have changed since. */
  validated: Row | undefined
  /** The refs whose target this request has already found, as `field=value`. */
  knownRefs: Set<string> | undefined

  constructor(request: Request, context: RequestContext) {
    super(request, context)
    this.model = this.route.endpoint.resource as Resource
    this.access = new Access(this, this.route)
    this.setParameter('key', this.route.parameters.address?.key)
  }

  override reset(input: unknown): void {
    super.reset(input)
    this.knownRefs = undefined
  }

  /** The event of one row of a posted list. */
  forRow(input: unknown): ResourceEvent {
    const event = new ResourceEvent(this.getRequest(), this)
    this.knownRefs ??= new Set()
    event.knownRefs = this.knownRefs
    event.selection = this.selection
    event.bodyBytes = this.bodyBytes
    return event.setParameters(this.getParameters()).setParameter('input', input)
  }
}
