import { isMap } from '../../formats/document.ts'
import { valueAt } from '../../formats/json/pointer.ts'
import type { Page } from './source-client.ts'

const LINK = /<([^<>]*)>((?:[^,"<]|"(?:[^"\\]|\\.)*")*)/g
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;\s]*))/g

/** The keys under which APIs commonly put the next page's URL, a cursor, or a flag that there is more. */
const NEXT_KEY =
  /^(?:(?:@?odata\.)?next_?(?:page)?_?(?:url|uri|link|token|cursor)?|has_?(?:more|next(?:_?page)?))$/i
/** The maps beside a list in which those keys may be, such as JSON:API's `links` and HAL's `_links`. */
const PAGING_MAPS = ['links', '_links', 'paging', 'pagination', 'meta', 'info', 'pageInfo']

/** The target of `rel="next"` in a `Link` header (RFC 8288). */
function nextInHeader({ link, url }: Page): string | undefined {
  for (const [, target, text = ''] of link?.matchAll(LINK) ?? []) {
    const parameters = [...text.matchAll(PARAMETER)]
    const parameter = (wanted: string) => {
      const found = parameters.find(([, name]) => name?.toLowerCase() === wanted)
      return found?.[2] ?? found?.[3]
    }
    // An anchor makes it a link from another resource.
    const anchor = parameter('anchor') ?? url
    const isOwn = URL.canParse(anchor, url) && new URL(anchor, url).href === url
    if (isOwn && parameter('rel')?.toLowerCase().split(/\s+/).includes('next')) return target
  }
  return undefined
}

/** The values under a `NEXT_KEY` in the maps that enclose the list, and in their `PAGING_MAPS`. */
function hintsInBody(data: unknown, pointer: readonly string[]): [string, unknown][] {
  const enclosing = pointer.map((_, depth) => valueAt(data, pointer.slice(0, depth))).filter(isMap)
  const maps = enclosing.flatMap((map) => [map, ...PAGING_MAPS.map((key) => map[key]).filter(isMap)])
  return maps
    .flatMap((map) => Object.entries(map))
    .flatMap(([key, value]) =>
      NEXT_KEY.test(key) ? [[key, isMap(value) ? (value.href ?? value.link) : value]] : [],
    )
}

/**
 * The URL of the page after this one, which may be relative. It is `true` if the source says that there are more
 * rows but gives no URL, and undefined on the last page. `pointer` is the path of the list in the body.
 */
export function nextPage(page: Page, pointer: readonly string[]): string | true | undefined {
  const linked = nextInHeader(page)
  if (linked !== undefined) return linked
  const hints = hintsInBody(page.data, pointer)
  // Some APIs send a cursor on the last page too, beside a flag that says so.
  if (hints.some(([key, value]) => /^has/i.test(key) && value === false)) return undefined
  const values = hints.map(([, value]) => value).filter(Boolean)
  const url = values.find(
    (value) => typeof value === 'string' && /^(?:https?:\/\/|\/|[\w./-]*\?)/i.test(value),
  )
  return (url as string | undefined) ?? (values.length > 0 || undefined)
}
