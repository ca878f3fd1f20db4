import { unescape as percentDecode } from 'node:querystring'
import { isHttpError } from '../../controller/http-error.ts'
import { Budget } from '../../formats/budget.ts'
import type { Path } from '../../formats/document.ts'
import { FormatError } from '../../formats/error.ts'
import { readJson } from '../../formats/json/read.ts'
import { decodeText } from '../../formats/text.ts'
import type { Limits } from '../../model/limits.ts'
import type { Resource, Source } from '../../model/model.ts'
import { badSource, badStatus, brokenSource, slowSource } from './failures.ts'

export type SourcedResource = Resource & { readonly source: Source }

/** One response of a source. */
export interface Page {
  readonly status: number
  /** Undefined if the status is one of `WITHOUT_DATA`. */
  readonly data: unknown
  readonly url: string
  readonly link: string | null
}

/** No Content, Not Found and Gone. What they mean differs between a list and a row. */
const WITHOUT_DATA = new Set([204, 404, 410])
const REDIRECTS = new Set([301, 302, 303, 307, 308])
const MAX_REDIRECTS = 5

/** A source times out before the request does, so that the client gets a 504 which names the source. */
const SHARE_OF_REQUEST = 0.8

/** `fetch` refuses credentials in a URL, so they are sent as Basic authentication. */
function headersOf({ url, headers }: Source): Headers {
  const all = new Headers({ accept: 'application/json' })
  const { username, password } = new URL(url)
  const credentials = Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')
  if (username || password) all.set('authorization', `Basic ${credentials}`)
  for (const [name, value] of Object.entries(headers)) all.set(name, value)
  return all
}

/** Makes the requests for one list or one row. They share a deadline and a size limit, and stay on one origin. */
export class SourceClient {
  readonly #resource: SourcedResource
  readonly #limits: Limits
  readonly #seconds: number
  readonly #deadline: AbortSignal
  readonly #seen = new Set<string>()
  #bytes = 0

  constructor(resource: SourcedResource, limits: Limits) {
    const milliseconds = Math.ceil(
      1000 * Math.min(limits.sourceSeconds, limits.requestSeconds * SHARE_OF_REQUEST),
    )
    this.#resource = resource
    this.#limits = limits
    this.#seconds = milliseconds / 1000
    this.#deadline = AbortSignal.timeout(milliseconds)
  }

  /** `exact` tells the paths whose numbers must keep every digit. */
  async get(url: URL, exact: (path: Path) => boolean): Promise<Page> {
    try {
      const response = await this.#follow(url)
      const { status, headers } = response
      const page = { status, url: response.url, link: headers.get('link') }
      if (response.ok && !WITHOUT_DATA.has(status)) {
        return { ...page, data: this.#parse(await this.#read(response), headers, exact) }
      }
      await response.body?.cancel()
      if (WITHOUT_DATA.has(status)) return { ...page, data: undefined }
      throw badStatus(this.#resource, status)
    } catch (error) {
      if (isHttpError(error)) throw error
      throw this.#deadline.aborted
        ? slowSource(this.#resource, this.#seconds)
        : brokenSource(this.#resource, error)
    }
  }

  async #follow(url: URL, redirects = 0): Promise<Response> {
    const target = Object.assign(new URL(url), { username: '', password: '', hash: '' }).href
    if (this.#seen.has(target)) throw badSource(this.#resource, 'leads in a circle')
    this.#seen.add(target)
    const headers = headersOf(this.#resource.source)
    const response = await fetch(target, { headers, redirect: 'manual', signal: this.#deadline })
    const location = response.headers.get('location')
    if (!REDIRECTS.has(response.status) || location === null) return response
    await response.body?.cancel()
    if (redirects === MAX_REDIRECTS) throw badSource(this.#resource, 'redirects too often')
    return this.#follow(this.resolve(location, target), redirects + 1)
  }

  /** Another origin would receive the configured headers, and could be an internal service (SSRF). */
  resolve(reference: string, base: string): URL {
    const url = URL.canParse(reference, base) ? new URL(reference, base) : undefined
    if (url?.origin === new URL(base).origin) return url
    throw badSource(this.#resource, 'points to another origin, where Kairos does not follow')
  }

  async #read({ body }: Response): Promise<Uint8Array> {
    const { sourceBytes } = this.#limits
    const chunks: Uint8Array[] = []
    for await (const chunk of body ?? []) {
      this.#bytes += chunk.length
      if (this.#bytes > sourceBytes) {
        throw badSource(this.#resource, `sent more than ${sourceBytes} bytes (limits.sourceBytes)`)
      }
      chunks.push(chunk)
    }
    return Buffer.concat(chunks)
  }

  #parse(bytes: Uint8Array, headers: Headers, exact: (path: Path) => boolean): unknown {
    const { depth, bodyValues } = this.#limits
    const charset = /;\s*charset="?([\w-]+)/i.exec(headers.get('content-type') ?? '')?.[1]
    try {
      return readJson(decodeText(bytes, charset), { maxDepth: depth, budget: new Budget(bodyValues), exact })
    } catch (error) {
      if (!(error instanceof FormatError)) throw error
      throw badSource(
        this.#resource,
        error.limit ? `sent JSON in which ${error.reason}` : 'did not send JSON',
      )
    }
  }
}
