import { normalPrefix } from '../../rest/create-api.ts'

/** The properties that Express and similar frameworks add to a request. */
export interface Hosted {
  readonly baseUrl?: string
  readonly originalUrl?: string
  readonly route?: { readonly path?: unknown }
  readonly body?: unknown
}

interface Place {
  readonly prefix: string
  /** What follows the prefix. */
  readonly url: string
}

const pathOf = (url: string) => url.split('?', 1)[0] as string
const isUnder = (url: string, prefix: string) => `${pathOf(url)}/`.startsWith(`${prefix}/`)

function after(url: string, prefix: string): string {
  const rest = url.slice(prefix.length)
  return rest.startsWith('/') ? rest : `/${rest}`
}

/** What the host has taken off the URL. */
function strippedPart(url: string, { baseUrl, originalUrl = url }: Hosted): string {
  if (baseUrl !== undefined) return baseUrl
  const [whole, rest] = [pathOf(originalUrl), pathOf(url)]
  if (whole.endsWith(rest)) return whole.slice(0, -rest.length)
  return rest === '/' ? whole : ''
}

/** As many segments of the URL as a route such as `/api/*` has before its wildcard. */
function routedPart(url: string, { route }: Hosted): string {
  if (typeof route?.path !== 'string' || !route.path.includes('*')) return ''
  const depth = route.path.replace(/[/{]*\*.*/, '').split('/').length
  return pathOf(url).split('/', depth).join('/')
}

/** Splits a URL into the API's prefix and the rest. Undefined where it is outside the prefix that was `given`. */
export function locate(url: string, hosted: Hosted, given: string): Place | undefined {
  const stripped = strippedPart(url, hosted)
  const whole = stripped + url
  const mount = stripped + routedPart(url, hosted)
  const at = (prefix: string) => ({ prefix: prefix && normalPrefix(prefix), url: after(whole, prefix) })
  if (given === '') return mount === '' ? { prefix: '', url } : at(mount)
  if (isUnder(whole, given)) return at(given.length > stripped.length ? given : stripped)
  if (stripped !== '' && isUnder(url, given)) return at(stripped + given)
  // A proxy in front has taken off the start of the prefix, or the host matches in any letter case.
  const isPublicName = mount !== '' && given.toLowerCase().endsWith(mount.toLowerCase())
  return isPublicName ? { prefix: given, url: after(whole, mount) } : undefined
}
