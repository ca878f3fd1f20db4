import { HttpError } from '../../controller/http-error.ts'
import { isMap } from '../../formats/document.ts'
import { FormatError } from '../../formats/error.ts'
import { isOpen, mustRead } from '../access/grants.ts'
import { isEnvelope } from '../formats/envelope.ts'
import type { Format } from '../formats/format.ts'
import { json } from '../formats/json.ts'
import { tooManyRows } from '../formats/limits.ts'
import {
  chooseFormat,
  FORMATS,
  formatOf,
  JSON_PATCH,
  MERGE_PATCH,
  mediaTypeOf,
  parameterOf,
} from '../formats/media-types.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import type { Filter } from '../query/filters.ts'
import { readSelection } from '../query/selection.ts'
import type { View } from '../query/view.ts'
import { sentences } from '../refusals.ts'

const OFFERED = FORMATS.map(({ mediaTypes }) => mediaTypes[0])
export const PATCH_TYPES = [MERGE_PATCH, JSON_PATCH, ...OFFERED].join(', ')

export const notAcceptable = () => new HttpError(406, `Accept one of: ${OFFERED.join(', ')}.`)

/** Chooses the format of the answer now, so that nothing is written for a client that could not read it. */
export function negotiate(event: RequestEvent): void {
  event.format = chooseFormat(event.header('accept'))
  const { endpoint, operation } = event.route
  // A listener may know a format that Kairos does not, and an action may give a Response of its own.
  if (!event.format && !operation.custom && !endpoint.mayEncode(operation)) throw notAcceptable()
}

function mustReadAll(event: RequestEvent, related: View['includes'] | Filter['across']): void {
  for (const [{ target }, inner] of related) {
    mustRead(event, target)
    mustReadAll(event, 'across' in inner ? inner.across : inner.includes)
  }
}

const QUERY_KINDS: Record<string, 'list' | 'none'> = {
  gets: 'list',
  delete: 'none',
  link: 'none',
  unlink: 'none',
}

export function decodeQuery(event: RequestEvent): void {
  if (!event.hasQuery) return
  const kind = QUERY_KINDS[event.route.operation.name] ?? 'row'
  event.selection = readSelection(event.model, event.query, kind, event.exchange.service.model.limits)
  if (isOpen(event)) return
  mustReadAll(event, event.selection.view.includes)
  mustReadAll(event, event.selection.filter.across)
}

function formatOfBody(event: RequestEvent, mediaType: string): Format {
  const isPatch = event.route.operation.name === 'patch'
  const format =
    isPatch && (mediaType === MERGE_PATCH || mediaType === JSON_PATCH) ? json : formatOf(mediaType)
  if (format) return format
  const types = isPatch ? PATCH_TYPES : OFFERED.join(', ')
  throw new HttpError(415, `Set Content-Type to one of: ${types}.`, {
    headers: isPatch ? { 'accept-patch': types } : { accept: types },
  })
}

const LIMIT_KEYS = {
  maxBytes: 'bodyBytes',
  maxDepth: 'depth',
  maxNodes: 'nodes',
  maxValues: 'bodyValues',
  maxRows: 'postRows',
}

export function unreadable(error: unknown): unknown {
  if (!(error instanceof FormatError)) return error
  const { reason, line, column, limit, hint } = error
  const cause = `The body cannot be read at line ${line}, column ${column}: ${reason}`
  return new HttpError(
    400,
    limit ? `${cause} (limits.${LIMIT_KEYS[limit]}).` : sentences(`${cause}.`, hint),
    {
      code: error.code === 'limit' ? 'limit_exceeded' : 'malformed_body',
      members: { line, column },
    },
  )
}

/** A list can be posted as it was given: `{ data: [rows] }`. */
function postedRows(event: RequestEvent, body: unknown): unknown {
  const isList = isMap(body) && Array.isArray(body.data) && isEnvelope(event.model, Object.keys(body))
  const rows = isList ? body.data : body
  const { limits } = event.exchange.service.model
  if (Array.isArray(rows) && rows.length > limits.postRows) throw tooManyRows(limits)
  return rows
}

async function bodyOf(event: RequestEvent): Promise<unknown> {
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
    throw unreadable(error)
  }
}

/** Reads the body into `input`, unless a listener has. */
export async function decodeBody(event: RequestEvent): Promise<void> {
  const body = event.hasParameter('input') ? event.input : await bodyOf(event)
  event.input = event.route.operation.name === 'post' ? postedRows(event, body) : body
}
