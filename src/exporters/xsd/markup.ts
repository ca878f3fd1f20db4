/** An element of XML Schema's own namespace. */
export interface Tag {
  readonly name: string
  readonly attributes: Readonly<Record<string, string | number | boolean | undefined>>
  readonly content: readonly Tag[] | string
}

export function tag(name: string, attributes: Tag['attributes'] = {}, content: Tag['content'] = []): Tag {
  return { name, attributes, content }
}

const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu
const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' }

// The letters of XML 1.0's fourth edition, which validators still go by, for the most used scripts.
const LETTERS =
  'A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u0131\u0134-\u013e\u0141-\u0148\u014a-\u017e\u0388-\u038a\u0391-\u03a1\u03a3-\u03ce' +
  '\u0401-\u040c\u040e-\u044f\u0451-\u045c\u045e-\u0481\u05d0-\u05ea\u0621-\u063a\u0641-\u064a\u1ea0-\u1ef9' +
  '\u3041-\u3094\u30a1-\u30fa\u4e00-\u9fa5\uac00-\ud7a3'
const NAME = new RegExp(`^[${LETTERS}][${LETTERS}\\d.\\u30fc-]*$`)
const NOT_IN_NAME = new RegExp(`[^${LETTERS}\\d.-]+`, 'g')

export const isXmlName = (text: string) => NAME.test(text)
export const isXmlText = (text: string) => text.search(NOT_XML) === -1

export function toXmlName(text: string): string {
  const name = text.replace(NOT_IN_NAME, '_')
  return isXmlName(name) ? name : `_${name}`
}

function escaped(text: string, special: RegExp): string {
  return text
    .replace(NOT_XML, '\ufffd')
    .replace(special, (mark) => ENTITIES[mark] ?? `&#${mark.codePointAt(0)};`)
}

export function annotation(...texts: (string | undefined)[]): Tag[] {
  const notes = texts.flatMap((text) => (text ? [tag('documentation', {}, text)] : []))
  return notes.length > 0 ? [tag('annotation', {}, notes)] : []
}

/** With no `margin`, all is on one line. */
export function writeTag({ name, attributes, content }: Tag, margin?: string): string {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [` ${key}="${escaped(String(value), /[<>&"\p{C}]|[^\S ]/gu)}"`],
  )
  const start = `<xsd:${name}${pairs.join('')}`
  if (content.length === 0) return `${start}/>`
  if (typeof content === 'string') return `${start}>${escaped(content, /[<>&\r]/g)}</xsd:${name}>`
  const inner = margin && `${margin}  `
  return `${start}>${content.map((child) => (inner ?? '') + writeTag(child, inner)).join('')}${margin ?? ''}</xsd:${name}>`
}
