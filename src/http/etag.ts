import { hash } from 'node:crypto'

const digest = (text: string, length: number) => hash('sha256', text, 'hex').slice(0, length)

/** The ETag of a row's version. A body that differs from the version, as with includes, adds a suffix. */
export function etagOf(version: string, body: string = version): string {
  return body === version ? `"${digest(version, 24)}"` : `"${digest(version, 24)}-${digest(body, 12)}"`
}

const tagsIn = (header: string) => header.split(',').map((tag) => tag.trim())

/** `If-Match` asks about the row, so it ignores the suffix. A weak tag never matches. */
export function matchesVersion(header: string, version: string): boolean {
  const etag = etagOf(version)
  return tagsIn(header).some((tag) => tag === '*' || tag.replace(/-\w+"$/, '"') === etag)
}

/** `If-None-Match` asks about the exact representation, and compares weakly. */
export function matchesEtag(header: string, etag: string): boolean {
  return tagsIn(header).some((tag) => tag === '*' || tag === etag || tag === `W/${etag}`)
}
