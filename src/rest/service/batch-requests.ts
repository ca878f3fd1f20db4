import { HttpError } from '../../controller/http-error.ts'
import { isMap, type Path } from '../../formats/document.ts'
import { readJson } from '../../formats/json/read.ts'
import { decodeText } from '../../formats/text.ts'
import { listOf, optional, struct, union } from '../../schema/builders.ts'
import { custom, int, string } from '../../schema/leaf-builders.ts'
import type { Infer } from '../../schema/tree.ts'
import { validate } from '../../schema/validate.ts'
import { decimalsIn, readExactly } from '../formats/decimals.ts'
import { readingLimits } from '../formats/limits.ts'
import { mediaTypeOf, parameterOf } from '../formats/media-types.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { errorsOf, invalid } from '../refusals.ts'
import type { Route } from '../routing/route.ts'
import { unreadable } from '../stages/decode.ts'

const headerValue = optional(string({ max: 16_384, pattern: /^[ -~]*$/ }))
const HEADERS = ['If-Match', 'If-None-Match', 'Link', 'Content-Type']

export const batchRequestSchema = struct({
  id: optional(union([string({ pattern: /^[^/]+$/ }), int()]), {
    description: 'What later requests call this one in $ref.',
  }),
  method: string({ pattern: /^[A-Za-z-]+$/, max: 40 }),
  path: string({ pattern: /^\//, description: 'With its query string, such as /books?status=draft.' }),
  headers: optional(
    struct(
      Object.fromEntries(
        HEADERS.flatMap((name) => [name, name.toLowerCase()]).map((name) => [name, headerValue]),
      ),
    ),
  ),
  body: optional(custom('a body', () => true)),
})

export type BatchRequest = Omit<Infer<typeof batchRequestSchema>, 'headers'> & {
  headers?: Record<string, string>
}

/** A path may be written with the prefix of the API, as `Location` gives it, or without. */
export function routeOf(
  batch: RequestEvent,
  { method, path }: Pick<BatchRequest, 'method' | 'path'>,
): { url: URL; route: Route } {
  const { service, connection } = batch.exchange
  const { prefix } = connection
  const url = new URL(new URL(batch.getRequest().url).origin + path)
  const inApi = url.pathname.startsWith(`${prefix}/`) ? url.pathname.slice(prefix.length) : url.pathname
  return { url, route: service.router.route(method.toUpperCase(), inApi, url.search.slice(1)) }
}

function decimalsOf(batch: RequestEvent, items: unknown): (path: Path) => boolean {
  const known = new Map<unknown, (path: Path) => boolean>()
  return ([index, member, ...path]) => {
    const item: unknown = Array.isArray(items) && items[Number(index)]
    if (member !== 'body' || !isMap(item) || !String(item.path).startsWith('/')) return false
    if (!known.has(item)) {
      const { route } = routeOf(batch, { method: String(item.method), path: String(item.path) })
      known.set(item, decimalsIn(route, item.body))
    }
    return known.get(item)?.(path) ?? false
  }
}

export async function decodeBatch(batch: RequestEvent): Promise<void> {
  const contentType = batch.header('content-type') ?? ''
  if (mediaTypeOf(contentType) !== 'application/json') {
    throw new HttpError(415, 'Set Content-Type to application/json.', {
      headers: { accept: 'application/json' },
    })
  }
  const { depth, batchRequests } = batch.exchange.service.model.limits
  let items: unknown
  try {
    const text = decodeText(await batch.body(), parameterOf(contentType, 'charset'))
    items = readExactly(
      (exact) =>
        readJson(text, { ...readingLimits(batch.exchange.service.model.limits), maxDepth: depth + 2, exact }),
      (first) => decimalsOf(batch, first),
    )
  } catch (error) {
    throw unreadable(error)
  }
  if (Array.isArray(items) && items.length > batchRequests) {
    const message = `A batch takes at most ${batchRequests} requests (limits.batchRequests).`
    throw new HttpError(413, message, { code: 'limit_exceeded' })
  }
  const result = validate(listOf(batchRequestSchema), items)
  if (!result.ok) throw invalid(errorsOf(result.issues))
  const ids = result.value.map(({ id }) => (id === undefined ? undefined : String(id)))
  const repeat = ids.findIndex((id, index) => id !== undefined && ids.indexOf(id) < index)
  if (repeat >= 0)
    throw invalid([
      { pointer: `/${repeat}/id`, code: 'duplicate', detail: 'An earlier request has this id.' },
    ])
  batch.input = result.value
}
