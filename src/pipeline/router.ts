import { HttpError } from '../controller/http-error.ts'
import { quote } from '../schema/issues.ts'
import { didYouMean } from '../schema/nearest.ts'
import type { Endpoint } from './endpoint.ts'
import { sentences } from './errors.ts'
import { type Operation, operation } from './operation.ts'

/** Where a request leads. */
export interface Route<Kind extends Operation = Operation, Parameters = unknown> {
  readonly endpoint: Endpoint
  readonly operation: Kind
  /** Such as `/books/{key}`. There are few patterns, so they can label metrics. */
  readonly pattern: string
  /** As it was sent, without the prefix. */
  readonly path: string
  /** The query string, without its `?`. */
  readonly search: string
  /** What the variable segments of the path stand for. */
  readonly parameters: Parameters
  /** For `OPTIONS`, the methods that the path has. */
  readonly allow?: readonly string[]
  /** Why the request leads nowhere. */
  readonly refusal?: HttpError
}

/** A path that exists, and the operation of each of its methods. */
export interface Match {
  readonly endpoint: Endpoint
  readonly pattern: string
  readonly methods: ReadonlyMap<string, Operation>
  readonly parameters?: unknown
}

/** Matches the paths that start with the name of one resource. */
export interface PathMatcher {
  match(method: string, segments: readonly string[]): Match | undefined
  /** The 404 for a path that `match` does not know. */
  notFound(segments: readonly string[]): HttpError
}

/** The operation of `OPTIONS` on any path that exists. */
export const OPTIONS = operation('options', { method: 'OPTIONS', isPublic: true })
/** The operation of a request that leads nowhere. */
export const UNMATCHED = operation('unmatched', { isPublic: true })

const MAX_URL_LENGTH = 64 * 1024

/** Undefined where the segment is not percent-encoded UTF-8. */
export function decodeSegment(segment: string): string | undefined {
  try {
    return segment.includes('%') ? decodeURIComponent(segment) : segment
  } catch {
    return undefined
  }
}

/** Picks the endpoint and the operation of a request. */
export class Router {
  readonly #system: Endpoint
  readonly #resources = new Map<string, PathMatcher>()
  readonly #systemPaths = new Map<string, { methods: Map<string, Operation>; depth: number }>()

  /** `system` is the endpoint of the requests that belong to no resource. */
  constructor(system: Endpoint) {
    this.#system = system
  }

  addResource(name: string, matcher: PathMatcher): void {
    this.#resources.set(name, matcher)
  }

  /** Serves `/segment`, and the paths below it that have at most `depth` segments in all. */
  addSystemPath(segment: string, operation: Operation, depth = 1): void {
    const methods = this.#systemPaths.get(segment)?.methods ?? new Map()
    this.#systemPaths.set(segment, { methods: methods.set(operation.method, operation), depth })
  }

  route(method: string, path: string, search: string): Route {
    if (path.length + search.length > MAX_URL_LENGTH) {
      const message = `The URL is longer than the limit of ${MAX_URL_LENGTH} characters.`
      return this.#refuse(path, new HttpError(414, message, { code: 'url_too_long' }))
    }
    const segments = path.slice(1, path.length > 1 && path.endsWith('/') ? -1 : undefined).split('/')
    const [first = ''] = segments
    const matcher = this.#resources.get(decodeSegment(first) ?? '')
    const match = matcher ? matcher.match(method, segments) : this.#matchSystemPath(first, segments.length)
    if (!match) return this.#refuse(path, matcher?.notFound(segments) ?? this.#noSuchResource(first))

    const { endpoint, pattern, methods, parameters } = match
    const operation = methods.get(method === 'HEAD' ? 'GET' : method)
    if (operation) return { endpoint, operation, pattern, path, search, parameters }

    const allow = [...methods.keys(), 'OPTIONS'].flatMap((name) => (name === 'GET' ? [name, 'HEAD'] : name))
    if (method === 'OPTIONS') return { ...this.#systemRoute(OPTIONS, path, pattern), allow }
    const message = `This path does not take ${quote(method)}. It takes ${allow.join(', ')}.`
    return this.#refuse(path, new HttpError(405, message, { headers: { allow: allow.join(', ') } }), pattern)
  }

  #matchSystemPath(segment: string, depth: number): Match | undefined {
    const known = this.#systemPaths.get(segment)
    if (!known || depth > known.depth) return undefined
    return { endpoint: this.#system, pattern: `/${segment}`, methods: known.methods }
  }

  #systemRoute(operation: Operation, path: string, pattern: string): Route {
    return { endpoint: this.#system, operation, pattern, path, search: '', parameters: undefined }
  }

  #refuse(path: string, refusal: HttpError, pattern = 'unmatched'): Route {
    return { ...this.#systemRoute(UNMATCHED, path, pattern), refusal }
  }

  #noSuchResource(segment: string): HttpError {
    const name = decodeSegment(segment) ?? segment
    const hint = didYouMean(name, [...this.#resources.keys(), ...this.#systemPaths.keys()])
    return new HttpError(404, sentences(`There is no resource ${quote(name)}.`, hint))
  }
}
