import { DEFAULT_LIMITS, type Document, type Place, type ReadOptions, setKey } from '../document.ts'
import { FormatError, faultAt, type Spot, tooDeep } from '../error.ts'
import { smolToml } from '../library.ts'
import { readNumber } from '../numbers.ts'
import { Lines } from '../position.ts'
import { spaceHint } from '../spaces.ts'
import { tomlPlaces } from './places.ts'
import { refuseDeepNesting, Tokens } from './tokens.ts'

const LITERAL = /[\w+.:-]+(?: \d[\w+.:-]+)?/y
const LONG_NUMBER = /\d[\d_.]{15}|\de[+-]?\d{3}/i

/** Reports both lines of a duplicate key. The parser gives only the second, so the text is scanned up to there. */
function refuseDuplicate(text: string, offset: number): void {
  const tokens = new Tokens(text.slice(offset))
  while (!['', '=', ']'].includes(tokens.token)) tokens.next()
  tomlPlaces(text.slice(0, offset + tokens.start))
}

function hintFor(line: string): string | undefined {
  if (/^\s*[\w.-]+\s*:/.test(line)) return 'In TOML, = stands between a key and its value.'
  return /= *[^\s"'[{]/.test(line) ? 'Put text in quotes.' : undefined
}

function parse(text: string, maxDepth: number): unknown {
  refuseDeepNesting(text, maxDepth)
  const { parse, TomlError } = smolToml()
  try {
    return parse(text.replace(/\r\n?/g, '\n'), { integersAsBigInt: 'asNeeded', maxDepth })
  } catch (error) {
    if (!(error instanceof TomlError)) throw error
    const { line, column } = error
    const lines = new Lines(text)
    // The rest of the message quotes the lines around the fault, which may hold secrets.
    const reason = /: (.*)/.exec(error.message)?.[1] ?? 'this is not valid TOML'
    if (reason.includes('redefine')) refuseDuplicate(text, lines.startOf(line) + column - 1)
    const written = lines.textOf(line).slice(0, 200)
    throw new FormatError(reason, { line, column, hint: spaceHint(written) ?? hintFor(written) })
  }
}

/** A date or a time as RFC 3339 text, which needs the seconds that TOML 1.1 may leave out. */
function readDate(literal: string, spot: Spot): string {
  const day = /^\d{4}-\d\d-\d\d/.exec(literal)?.[0]
  // The parser takes 30 February for 2 March.
  if (day && !new Date(day).toJSON()?.startsWith(day)) {
    throw faultAt(spot, 'this day does not exist', { hint: 'Correct the day or the month.' })
  }
  return literal
    .toUpperCase()
    .replace(' ', 'T')
    .replace(/(?<=(?:^|T)\d\d:\d\d)(?!:)/, ':00')
}

/** TOML as data. Large integers become bigints, and dates stay text. */
export function readTomlDocument(
  text: string,
  { maxDepth = DEFAULT_LIMITS.maxDepth, exact }: ReadOptions = {},
): Document {
  const parsed = parse(text, maxDepth)
  const hasLongNumbers = LONG_NUMBER.test(text)
  const path: (string | number)[] = []
  let root: Place | undefined
  const places = () => {
    root ??= tomlPlaces(text)
    return root
  }
  const here = () => {
    const { start } = path.reduce((place: Place, key) => place.children?.get(String(key)) ?? place, places())
    return { text, offset: start }
  }
  const literal = () => {
    LITERAL.lastIndex = here().offset
    return LITERAL.exec(text)?.[0] ?? ''
  }

  /** The parser rounds dates to the millisecond and numbers to a double, so those are read from the text again. */
  function scalar(value: unknown): unknown {
    if (value instanceof Date) return readDate(literal(), here())
    if (typeof value !== 'number' || !hasLongNumbers || /^[+-]?[in]/.test(literal())) return value
    return readNumber(literal().replaceAll('_', ''), here(), () => exact?.([...path]) ?? false)
  }

  function copy(value: unknown, key?: string | number): unknown {
    if (key !== undefined) path.push(key)
    const result =
      typeof value !== 'object' || value === null || value instanceof Date ? scalar(value) : collection(value)
    if (key !== undefined) path.pop()
    return result
  }

  function collection(value: object): unknown {
    if (path.length >= maxDepth) throw tooDeep(here(), maxDepth)
    if (Array.isArray(value)) return value.map(copy)
    const map: Record<string, unknown> = {}
    for (const [key, item] of Object.entries(value)) setKey(map, key, copy(item, key))
    return map
  }

  return { data: copy(parsed), places }
}
