import { FormatError } from '../formats/error.ts'
import { readJson } from '../formats/json/read.ts'
import { type Core, unwrap } from '../schema/inspect.ts'
import { coresIn, fits, isLeaf, isMapCore, type Wanted } from './wanted.ts'

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i
const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
])

function readAs(core: Core, text: string): unknown {
  const word = text.trim()
  if (core.kind === 'bool') return BOOLEANS.get(word.toLowerCase()) ?? text
  if (core.kind === 'oneOf') return core.values.find((value) => String(value) === word) ?? text
  return (core.kind === 'int' || core.kind === 'float') && NUMBER.test(word) ? Number(word) : text
}

/** Text as the first wanted type that it fits. If it fits none, the validator will say what is wrong. */
export function typedText(cores: readonly Core[], text: string): unknown {
  let closest: unknown = text
  for (const core of cores.filter(isLeaf)) {
    const value = readAs(core, text)
    if (fits(core, value)) return value
    if (closest === text) closest = value
  }
  return closest
}

function tryJson(text: string): unknown {
  try {
    return readJson(text)
  } catch (error) {
    if (error instanceof FormatError) return text
    throw error
  }
}

/** An empty variable is no value at all, but it never brings in a default: that might be `true`. */
function emptyValue(wanted: Wanted, cores: readonly Core[]): unknown {
  const [first] = wanted.map(unwrap)
  if (first?.nullable && !(first.nullIsMissing && first.default != null)) return null
  if (cores.some((core) => core.kind === 'list')) return []
  return first?.optional && first.default === undefined ? undefined : ''
}

/** What the text of a variable stands for. A list is JSON or has commas, and a map is JSON. */
export function typedVariable(wanted: Wanted, text: string): unknown {
  const cores = coresIn(wanted)
  const value = typedText(cores, text)
  if (cores.length === 0 || cores.some((core) => fits(core, value))) return value
  const list = cores.find((core) => core.kind === 'list')
  const takesAnything = cores.some((core) => core.kind === 'json' || core.kind === 'custom')
  if (text === '') return takesAnything && cores.length === 1 ? text : emptyValue(wanted, cores)
  if (/^\s*[[{]/.test(text) && (list || cores.some(isMapCore))) return tryJson(text)
  if (!list) return value
  const items = coresIn([list.items])
  return text.split(',').map((item) => typedText(items, item.trim()))
}

/** Something that passes in place of a variable that is not set, so that all else can be checked. */
export function standIn(wanted: Wanted, written: string): unknown {
  const cores = coresIn(wanted)
  if (cores.length === 0 || cores.some((core) => fits(core, written) || core.kind === 'json')) return written
  const [first] = wanted.map(unwrap)
  if (first?.optional) return undefined
  for (const core of cores) {
    const min = ('min' in core && core.min) || 1
    const guesses = [min, false, 'x'.repeat(core.kind === 'string' ? min : 1), 'https://example.invalid/']
    const guess = core.kind === 'oneOf' ? core.values[0] : guesses.find((value) => fits(core, value))
    if (guess !== undefined) return guess
  }
  return written
}
