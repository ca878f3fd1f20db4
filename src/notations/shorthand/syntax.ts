/** The parts of `type|type = default -- description`. */
export interface ValueText {
  readonly types: readonly string[]
  readonly default?: string
  readonly description?: string
}

/** What may follow a whole type. */
const BOUNDARY = /[ \t]*(?:$|=|--|>|\|[ \t]*\??[a-z])/iy
const FREE_TEXT = /(enum|pattern)[ \t]*\(/y
const PATTERN_END = /\/[a-z]*[ \t]*\)/iy

/** How far past a possible end of an enum to look for a better one. Without a limit, time is quadratic. */
const LOOK_AHEAD = 500

function endOfMatch(sticky: RegExp, text: string, from: number): number | undefined {
  sticky.lastIndex = from
  return sticky.test(text) ? sticky.lastIndex : undefined
}

const isBoundary = (text: string, index: number) => endOfMatch(BOUNDARY, text, index) !== undefined

/** Drops spaces and tabs at both ends. A line break stays, and is a fault. */
export function trimSpaces(text: string): string {
  const isSpace = (index: number) => text[index] === ' ' || text[index] === '\t'
  let start = 0
  let end = text.length
  while (isSpace(start)) start++
  while (end > start && isSpace(end - 1)) end--
  return text.slice(start, end)
}

/** Options may hold any character, so a parenthesis ends them only where a type could end. */
function endOfEnum(text: string, from: number): number {
  let depth = 1
  let unbalanced: number | undefined
  for (let index = from; index < text.length && index < (unbalanced ?? index) + LOOK_AHEAD; index++) {
    if (text[index] === '(') depth++
    if (text[index] !== ')') continue
    depth--
    if (!isBoundary(text, index + 1)) continue
    if (depth <= 0) return index + 1
    unbalanced ??= index + 1
  }
  return unbalanced ?? text.length
}

function endOfPattern(text: string, from: number): number {
  let inClass = false
  for (let index = text.indexOf('/', from) + 1 || text.length; index < text.length; index++) {
    if (text[index] === '\\') index++
    else if (text[index] === '[' || text[index] === ']') inClass = text[index] === '['
    else if (!inClass) {
      const end = endOfMatch(PATTERN_END, text, index)
      if (end !== undefined && isBoundary(text, end)) return end
    }
  }
  return text.length
}

/** Where the piece at `index` ends: a whole enum or pattern, or else one character. */
function endOfPiece(text: string, index: number): number {
  const inside = /\w/.test(text[index - 1] ?? '') ? undefined : endOfMatch(FREE_TEXT, text, index)
  if (inside === undefined) return index + 1
  return text[index] === 'e' ? endOfEnum(text, inside) : endOfPattern(text, inside)
}

/** Finds the `--` that follows a default, which may hold one of its own in quotes. */
function endOfDefault(text: string, from: number): number {
  let quoted = false
  for (let index = from; index < text.length; index++) {
    if (text[index] === '"') quoted = !quoted
    else if (quoted && text[index] === '\\') index++
    else if (!quoted && text.startsWith('--', index) && /[\s"\]}]/.test(text[index - 1] ?? '')) return index
  }
  return text.length
}

/** Splits a value at each `|`, `=` and `--` that is outside all brackets. It does not check the parts. */
export function splitValue(text: string): ValueText {
  const types: string[] = []
  let start = 0
  let index = 0
  let parentheses = 0
  let angles = 0
  for (; index < text.length; index = endOfPiece(text, index)) {
    const character = text[index]
    if (character === '(') parentheses++
    else if (character === ')') parentheses--
    else if (parentheses > 0) continue
    else if (character === '<') angles++
    else if (character === '>') angles--
    else if (angles > 0) continue
    else if (character === '=' || text.startsWith('--', index)) break
    else if (character === '|') {
      types.push(trimSpaces(text.slice(start, index)))
      start = index + 1
    }
  }
  types.push(trimSpaces(text.slice(start, index)))
  const hasDefault = text[index] === '='
  const end = hasDefault ? endOfDefault(text, index + 1) : index
  return {
    types,
    default: hasDefault ? text.slice(index + 1, end).trim() : undefined,
    description: text.slice(end + 2).trim() || undefined,
  }
}

/** What the end of a key says about its value. */
export interface Suffix {
  readonly list?: 'any' | 'filled'
  readonly optional?: boolean
}

/** Splits `lines[]+` or `"why?"` into a name and a suffix. */
export function splitKey(key: string): Suffix & { readonly name: string } {
  const [, quoted, plain = key, list, optional] = /^(?:"(.*)"|(.+?))(\[\]\+?)?(\?)?$/s.exec(key) ?? []
  return {
    name: quoted ?? plain,
    list: list === undefined ? undefined : list === '[]' ? 'any' : 'filled',
    optional: optional !== undefined,
  }
}
