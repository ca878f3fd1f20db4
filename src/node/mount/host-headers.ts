import type { ServerResponse } from 'node:http'

/** These hold lists, so what the host has set and what the API sets both apply. */
const LIST_HEADERS = ['vary', 'link', 'set-cookie']

function mergeVary(values: string[]): string {
  const names = values.flatMap((value) => value.split(',')).map((name) => name.trim())
  const unique = new Map(names.filter(Boolean).map((name) => [name.toLowerCase(), name]))
  return unique.has('*') ? '*' : [...unique.values()].join(', ')
}

/** Adds to a response the headers that the host's middleware has set, and that `writeHead` would replace. */
export function keepHostHeaders(response: Response, outgoing: ServerResponse): Response {
  const shared = LIST_HEADERS.filter((name) => outgoing.hasHeader(name) && response.headers.has(name))
  // The API's own `private` only narrows, so a host's `no-store` or `max-age` still applies.
  if (outgoing.hasHeader('cache-control') && response.headers.get('cache-control') === 'private') {
    shared.push('cache-control')
  }
  if (shared.length === 0) return response
  const headers = new Headers(response.headers)
  for (const name of shared) {
    const values = [outgoing.getHeader(name)].flat().map(String)
    if (name === 'vary') headers.set(name, mergeVary([...values, headers.get(name) as string]))
    else for (const value of values) headers.append(name, value)
  }
  return new Response(response.body, { status: response.status, headers })
}
