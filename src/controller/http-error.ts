/** One fault of a request body, at a JSON Pointer. */
export interface ProblemError {
  readonly pointer: string
  readonly code: string
  readonly detail: string
  /** Where it is written, in a body that is a table. */
  readonly line?: number
  readonly column?: number
}

/** What an `HttpError` can add to its status and message. */
export interface HttpErrorOptions {
  /** A stable name for programs to tell it by. The default follows the status, such as `not_found`. */
  readonly code?: string
  readonly errors?: readonly ProblemError[]
  /** Further members of the problem. */
  readonly members?: Readonly<Record<string, unknown>>
  readonly headers?: Readonly<Record<string, string>>
  /** For the log. A client never sees it. */
  readonly cause?: unknown
}

const TITLES: Readonly<Record<number, string>> = {
  400: 'Bad Request',
  401: 'Unauthorized',
  402: 'Payment Required',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  406: 'Not Acceptable',
  408: 'Request Timeout',
  409: 'Conflict',
  410: 'Gone',
  412: 'Precondition Failed',
  413: 'Content Too Large',
  414: 'URI Too Long',
  415: 'Unsupported Media Type',
  417: 'Expectation Failed',
  422: 'Unprocessable Content',
  423: 'Locked',
  428: 'Precondition Required',
  429: 'Too Many Requests',
  431: 'Request Header Fields Too Large',
  500: 'Internal Server Error',
  501: 'Not Implemented',
  502: 'Bad Gateway',
  503: 'Service Unavailable',
  504: 'Gateway Timeout',
}

// A hooks file may load a copy of Kairos other than the one that serves it.
const BRAND = Symbol.for('kairos.HttpError')

/** A refusal with an HTTP status, whose message is meant for the client. */
export class HttpError extends Error {
  override readonly name = 'HttpError'
  readonly status: number
  /** The usual name of the status. */
  readonly title: string
  readonly code: string
  readonly errors: readonly ProblemError[] | undefined
  readonly members: Readonly<Record<string, unknown>> | undefined
  readonly headers: Readonly<Record<string, string>> | undefined

  constructor(status: number, message?: string, options: HttpErrorOptions = {}) {
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError('The status of an HttpError is a number from 400 to 599, and comes first.')
    }
    const title = TITLES[status] ?? (status < 500 ? 'Client Error' : 'Server Error')
    super(message ?? title, 'cause' in options ? { cause: options.cause } : undefined)
    this.status = status
    this.title = title
    this.code = options.code ?? title.toLowerCase().replaceAll(' ', '_')
    this.errors = options.errors
    this.members = options.members
    this.headers = options.headers
  }
}

Object.defineProperty(HttpError.prototype, BRAND, { value: true })

export function isHttpError(value: unknown): value is HttpError {
  return typeof value === 'object' && value !== null && BRAND in value
}
