import { HttpError } from '../../controller/http-error.ts'
import { isMap, type Path } from '../../formats/document.ts'
import { readJson } from '../../formats/json/read.ts'
import { decodeText } from '../../formats/text.ts'
import { mediaTypeOf, parameterOf } from '../../http/media-types.ts'
import { errorsOf, invalid } from '../../pipeline/errors.ts'
import type { Host } from '../../pipeline/feature.ts'
import type { RequestEvent } from '../../pipeline/request-event.ts'
import { decimalsIn, readExactly } from '../../resources/formats/decimals.ts'
import { malformedBody, readingLimits } from '../../resources/formats/limits.ts'
import { isResourceRoute } from '../../resources/operation.ts'
import { listOf, optional, struct, union } from '../../schema/builders.ts'
import { custom, int, string } from '../../schema/leaf-builders.ts'
import type { Infer } from '../../schema/tree.ts'
import { validate } from '../../schema/validate.ts'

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

function decimalsOf(host: Host, batch: RequestEvent, items: unknown): (path: Path) => boolean {
  const known = new Map<unknown, (path: Path) => boolean>()
  return ([index, member, ...path]) => {
    const item: unknown = Array.isArray(items) && items[Number(index)]
    if (member !== 'body' || !isMap(item) || !String(item.path).startsWith('/')) return false
    if (!known.has(item)) {
      const route = host.resolve(batch, { method: String(item.method), path: String(item.path) })
      known.set(item, isResourceRoute(route) ? decimalsIn(route, item.body) : () => false)
    }
    return known.get(item)?.(path) ?? false
  }
}

export async function decodeBatch(host: Host, batch: RequestEvent, batchRequests: number): Promise<void> {
  const contentType = batch.header('content-type') ?? ''
  if (mediaTypeOf(contentType) !== 'application/json') {
    throw new HttpError(415, 'Set Content-Type to application/json.', {
      headers: { accept: 'application/json' },
    })
  }
  const { limits } = batch
  let items: unknown
  try {
    const text = decodeText(await batch.body(), parameterOf(contentType, 'charset'))
    items = readExactly(
      (exact) => readJson(text, { ...readingLimits(limits), maxDepth: limits.depth + 2, exact }),
      (first) => decimalsOf(host, batch, first),
    )
  } catch (error) {
    throw malformedBody(error)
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
