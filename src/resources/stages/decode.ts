import { HttpError } from '../../controller/http-error.ts'
import { isMap } from '../../formats/document.ts'
import { mediaTypeOf, parameterOf } from '../../http/media-types.ts'
import type { ResourceEvent } from '../event.ts'
import type { Format } from '../formats/format.ts'
import { json } from '../formats/json.ts'
import { malformedBody, tooManyRows } from '../formats/limits.ts'
import {
  chooseFormat,
  formatOf,
  JSON_PATCH,
  MERGE_PATCH,
  notAcceptable,
  OFFERED,
  PATCH_TYPES,
} from '../formats/negotiation.ts'
import { isEnvelope } from '../formats/shapes.ts'
import type { Filter } from '../query-string/filters.ts'
import { readSelection } from '../query-string/selection.ts'
import type { View } from '../query-string/view.ts'

/** Checks `Accept` now, so that nothing is written for a client that could not read it. */
export function negotiate(event: ResourceEvent): void {
  if (chooseFormat(event.header('accept'))) return
  const { endpoint, operation } = event.route
  // A listener may know a format that Kairos does not, and an action may give a Response of its own.
  if (!operation.custom && !endpoint.mayEncode(operation)) throw notAcceptable()
}

function requireReadOfAll(event: ResourceEvent, related: View['includes'] | Filter['relations']): void {
  for (const [{ target }, inner] of related) {
    event.access.requireRead(target)
    requireReadOfAll(event, 'relations' in inner ? inner.relations : inner.includes)
  }
}

export function decodeQuery(event: ResourceEvent): void {
  if (!event.hasQuery) return
  const reading = { visibility: event.access, limits: event.limits }
  event.selection = readSelection(event.model, event.query, event.route.operation.query, reading)
  if (event.access.isOpen) return
  requireReadOfAll(event, event.selection.view.includes)
  requireReadOfAll(event, event.selection.filter.relations)
}

function formatOfBody(event: ResourceEvent, mediaType: string): Format {
  const isPatch = event.route.operation.body === 'patch'
  const format =
    isPatch && (mediaType === MERGE_PATCH || mediaType === JSON_PATCH) ? json : formatOf(mediaType)
  if (format) return format
  const types = isPatch ? PATCH_TYPES : OFFERED.join(', ')
  throw new HttpError(415, `Set Content-Type to one of: ${types}.`, {
    headers: isPatch ? { 'accept-patch': types } : { accept: types },
  })
}

/** A list can be posted as it was given: `{ data: [rows] }`. */
function postedRows(event: ResourceEvent, body: unknown): unknown {
  const isList = isMap(body) && Array.isArray(body.data) && isEnvelope(event.model, Object.keys(body))
  const rows = isList ? body.data : body
  const { limits } = event
  if (Array.isArray(rows) && rows.length > limits.postRows) throw tooManyRows(limits)
  return rows
}

async function bodyOf(event: ResourceEvent): Promise<unknown> {
  const contentType = event.header('content-type') ?? ''
  const bytes = await event.body()
  if (bytes.length === 0) {
    if (event.route.operation.custom) return undefined
    throw new HttpError(400, 'The request needs a body.', { code: 'malformed_body' })
  }
  try {
    return await formatOfBody(event, mediaTypeOf(contentType)).decode(
      bytes,
      event,
      parameterOf(contentType, 'charset'),
    )
  } catch (error) {
    throw malformedBody(error)
  }
}

/** Reads the body into `input`, unless a listener has. */
export async function decodeBody(event: ResourceEvent): Promise<void> {
  const body = event.hasParameter('input') ? event.input : await bodyOf(event)
  event.input = event.route.operation.body === 'rows' ? postedRows(event, body) : body
}
