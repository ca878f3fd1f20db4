import type { Literal } from '../../schema/tree.ts'

/** Starts with a capital, so it is never a keyword. */
export function typeName(wish: string): string {
  const words = wish.match(
    /[a-zA-Z\d\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f\u0400-\u0481\u4e00-\u9fa5]+/g,
  ) ?? ['Type']
  const name = /^[A-Z][\w$]*$/.test(wish)
    ? wish
    : words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
  return name.replace(/^(?=\d)/, '_')
}

export function literal(value: Literal): string {
  if (typeof value === 'bigint') return `${value}n`
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`)
}

export const propertyName = (key: string) => (/^[a-zA-Z_$][\w$]*$/.test(key) ? key : literal(key))

/** The lines of some text, which can neither end a comment nor be taken for a tag or a directive. */
export function commentLines(text: string): string[] {
  return text
    .replaceAll('*/', '*\\/')
    .replace(/(?<![\w"])@/g, '\\@')
    .split(/\r\n|[\r\n\u2028\u2029]/)
}

export function comment(lines: readonly string[], opener = '/**'): string {
  if (lines.length <= 1) return lines.map((line) => `${opener} ${line} */\n`).join('')
  return `${opener}\n${lines.map((line) => `${` * ${line}`.trimEnd()}\n`).join('')} */\n`
}

export const indented = (text: string) => text.replace(/^(?=.)/gm, '  ')

/** Writes a union type from the list of its alternatives. */
export function unionOf(types: readonly string[]): string {
  return types.includes('unknown') ? 'unknown' : [...new Set(types)].join(' | ') || 'never'
}

export function arrayOf(types: readonly string[]): string {
  const item = unionOf(types)
  return item !== 'unknown' && (new Set(types).size > 1 || item.startsWith('-')) ? `(${item})[]` : `${item}[]`
}
