import type { Lines } from '../formats/position.ts'

export type Span = readonly [start: number, end: number]

const NAME = String.raw`(?:secrets?|passw(?:or)?ds?|passphrase|(?<![a-z])pass|pwd|token|credentials?|authorization|(?:api|private|access|secret|signing|encryption|license)[-_]?keys?|(?<![\w-])(?:keys|headers))`
const SECRET_NAME = new RegExp(`${NAME}$`, 'i')
const ASSIGNMENT = new RegExp(String.raw`${NAME}["']?(?:[ \t]{0,40}[:=]|( [^<>]{0,200})?>)[ \t]*`, 'gi')
const OPENS_SECTION = new RegExp(String.raw`${NAME}["']?\s*(?:[:=]|\]|>|\.)`, 'i')
const URL_PASSWORD = /(:\/\/[^\s:/@]{0,200}:)(\S{1,500})@/g
const QUOTED = /"(?:[^"\\]|\\.){0,10000}"|'[^']{0,10000}'(?!')/y
const ELEMENT_TEXT = /[^<]+(?=<\/)/y
const BARE_WORD = /[^\s"'{}[\],]+(?=, | ?\})/y
const VARIABLE_ONLY = /^["']?\$\{\w+\}["']?,?\s*$/

/** Whether a key is named as if its value, and all below it, were secret. */
export const isSecretName = (name: string | number): boolean => SECRET_NAME.test(String(name).slice(-40))

/** The end of a value. If that is unclear, the value is taken to reach the end of the line. */
function valueEnd(line: string, start: number): number {
  const before = line.slice(Math.max(0, start - 200), start)
  const isInBraces = /(?:^|[:=-])\s*\{/.test(before)
  for (const pattern of before.endsWith('>') ? [ELEMENT_TEXT] : isInBraces ? [QUOTED, BARE_WORD] : [QUOTED]) {
    pattern.lastIndex = start
    if (pattern.test(line)) return pattern.lastIndex
  }
  return line.length
}

/** The span of the value that starts here, unless it only names a variable. */
export function valueSpans(line: string, start: number, end = valueEnd(line, start)): Span[] {
  return start >= end || VARIABLE_ONLY.test(line.slice(start, end)) ? [] : [[start, end]]
}

/** What follows the key of a line, or all of a line that has none. */
export function afterKey(line: string, from: number): Span[] {
  const key = /^\s*(?:(?:"[^"]*"|'[^']*'|[\w.-]+)\s*(?::(?!\/)|=)\s*|<[\w.:-]+>?)?/.exec(line.slice(from))
  return valueSpans(line, from + (key?.[0].length ?? 0), line.length)
}

/** The values of keys with secret names, and the passwords in URLs. */
export function secretsIn(line: string): Span[] {
  const spans: Span[] = []
  let covered = 0
  for (const { index, 0: assignment } of line.matchAll(ASSIGNMENT)) {
    if (index < covered || line.slice(Math.max(0, index - 60), index).match(/<\/[\w.-]*$|\$\{\w*$/)) continue
    covered = valueEnd(line, index + assignment.length)
    spans.push(...valueSpans(line, index + assignment.length, covered))
  }
  for (const { index, 1: user = '', 2: password = '' } of line.matchAll(URL_PASSWORD)) {
    spans.push(...valueSpans(line, index + user.length, index + user.length + password.length))
  }
  return spans
}

/** For a syntax error, which has no path: whether a line lies below a key or a table with a secret name. */
export function isInSecretSection(lines: Lines, line: number): boolean {
  let indent = lines.textOf(line).search(/[^ ]/)
  for (let above = line - 1; above > 0 && above > line - 200; above--) {
    const text = lines.textOf(above).slice(0, 200)
    const own = text.search(/\S/)
    if (text.startsWith('[') && /\]\s*$/.test(text)) return OPENS_SECTION.test(text)
    // The faulty line may itself be wrongly indented, so the line above it is always checked.
    if (own === -1 || (own >= indent && above < line - 1)) continue
    if (OPENS_SECTION.test(text) && (own < indent || /[:{[|>]\s*$/.test(text))) return true
    indent = above === line - 1 ? Math.max(indent, own + (own < indent ? 1 : 0)) : own
  }
  return false
}
