import type { JsonSchema } from '../../exporters/json-schema/keywords.ts'
import { PROBLEM } from '../../http/media-types.ts'
import type { Answer, Content, ProblemStatus, Reference } from '../../pipeline/openapi.ts'
import { FORMATS } from '../../resources/formats/negotiation.ts'
import type { Context } from './context.ts'

/** Each format carries the same data, and a client's types are the union of them all. */
export function inEveryFormat(schema: JsonSchema): Content {
  return Object.fromEntries(FORMATS.map(({ mediaTypes }) => [mediaTypes[0], { schema }]))
}

const HEADERS = {
  ETag: 'The version of the row, for If-Match and If-None-Match.',
  Location: 'The path of the new row.',
  Link: 'The next page, as `rel="next"`.',
  'X-Total-Count': 'In CSV, with `count=true`: the number of rows that fit.',
  'Retry-After': 'Seconds to wait.',
  'WWW-Authenticate': 'How to authenticate.',
}

type HeaderName = keyof typeof HEADERS

function referToHeaders({ components }: Context, entries: [string, string][]): Record<string, Reference> {
  const refer = (name: string, description: string) =>
    components.refer('headers', name, () => ({ description, schema: { type: 'string' } }))
  return Object.fromEntries(entries.map(([name, description]) => [name, refer(name, description)]))
}

export function headers(context: Context, ...names: HeaderName[]): Record<string, Reference> {
  return referToHeaders(
    context,
    names.map((name) => [name, HEADERS[name]]),
  )
}

/** The headers that features add to the answer to a write. */
export function writeHeaders(context: Context): Record<string, Reference> {
  return referToHeaders(
    context,
    context.parts.flatMap((part) => Object.entries(part.writeHeaders ?? {})),
  )
}

function problemSchema(): JsonSchema {
  const text = (description: string) => ({ type: 'string', description })
  const fault = {
    type: 'object',
    properties: {
      pointer: text('A JSON Pointer into the body.'),
      code: { type: 'string' },
      detail: { type: 'string' },
      line: { type: 'integer', description: 'Where the fault is in a CSV body.' },
      column: { type: 'integer' },
    },
    required: ['pointer', 'code', 'detail'],
  }
  return {
    type: 'object',
    description: 'RFC 9457.',
    properties: {
      type: { type: 'string' },
      title: text('The name of the status.'),
      status: { type: 'integer', minimum: 400, maximum: 599 },
      code: text('A stable name for programs, such as `not_found` or `duplicate`.'),
      detail: text('What is wrong, for people.'),
      errors: { type: 'array', items: fault, description: 'Each fault of the body.' },
      parameter: text('The query parameter at fault.'),
      index: { type: 'integer', description: 'The row of a list, or the request of a batch, that failed.' },
      id: { type: ['string', 'integer'], description: 'The `id` of that request of a batch.' },
      line: { type: 'integer', description: 'Where the body could not be read.' },
      column: { type: 'integer' },
      requestId: text('Finds the request in the log.'),
    },
    required: ['type', 'title', 'status', 'code', 'requestId'],
  }
}

const PROBLEMS = {
  400: ['BadRequest', 'A parameter, a header or the body cannot be read.'],
  401: ['Unauthorized', 'The credentials are missing or not valid.', 'WWW-Authenticate'],
  403: ['Forbidden', 'The caller may not do this.'],
  404: ['NotFound', 'There is no such row, or the caller cannot see it.'],
  409: ['Conflict', 'It clashes with what is stored, as a duplicate or a row in use does.'],
  412: ['PreconditionFailed', 'The row is not as If-Match or If-None-Match says.'],
  422: ['InvalidData', 'The data is not valid. `errors` has each fault.'],
  429: ['TooManyRequests', 'The caller is past the rate limit.', 'Retry-After'],
  502: ['BadGateway', 'The service that has the rows failed.'],
  503: ['Unavailable', 'The database is away or busy.', 'Retry-After'],
  504: ['GatewayTimeout', 'The service that has the rows took too long.'],
  default: ['Problem', 'Any other failure, such as 406, 413, 415, 500 or 503.', 'Retry-After'],
} satisfies Record<ProblemStatus | 'default', [name: string, description: string, ...headers: HeaderName[]]>

/** The failures that an operation is known for, and `default` for the rest. */
export function problems(context: Context, statuses: readonly ProblemStatus[]): Record<string, Reference> {
  const { components } = context
  const refer = (status: ProblemStatus | 'default') => {
    const [name, description, ...names] = PROBLEMS[status]
    const schema = components.refer('schemas', 'Problem', problemSchema)
    return components.refer('responses', name, () => ({
      description,
      ...(names.length > 0 && { headers: headers(context, ...names) }),
      content: { [PROBLEM]: { schema } },
    }))
  }
  return Object.fromEntries([...statuses, 'default' as const].map((status) => [status, refer(status)]))
}

export const DONE: Answer = { description: 'Done.' }
