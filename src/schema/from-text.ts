import { type Core, coresOf, isLeaf, unwrap } from './inspect.ts'
import { Fault } from './issues.ts'
import { jsonOrUndefined } from './json-text.ts'
import { checkLeaf, NUMERIC } from './leaves.ts'
import type { LeafNode, OneOfNode, Schema } from './tree.ts'

const BOOLEANS = new Map([
  ['true', true],
  ['false', false],
  ['1', true],
  ['0', false],
])

const readBoolean = (text: string) => BOOLEANS.get(text.trim().toLowerCase())

/** An integer beyond 2^53 is a bigint, so that the validator sees what was written. */
function readNumber(text: string): number | bigint | undefined {
  if (!NUMERIC.test(text)) return undefined
  const number = Number(text)
  const isLongInteger = !Number.isSafeInteger(number) && /^[+-]?\d{16,1000}$/.test(text.trim())
  return isLongInteger ? BigInt(text) : number
}

/** Returns undefined for a fraction too small for a double, which would otherwise pass as an integer. */
function readInteger(text: string): number | bigint | undefined {
  const number = readNumber(text)
  return Number.isSafeInteger(number) && !/^[+-]?\d+(?:\.0*)?$/.test(text.trim()) ? undefined : number
}

function readOption({ values }: OneOfNode, text: string): unknown {
  const readings = [text, readNumber(text), readBoolean(text), text.trim() === 'null' ? null : text.trim()]
  const found = readings.find((reading) => values.some((value) => value === reading))
  return found === undefined ? text : found
}

/** The values that the text may stand for, the likeliest first. */
function readingsOf(leaf: LeafNode, text: string): unknown[] {
  switch (leaf.kind) {
    case 'string':
      return leaf.format ? [text.trim()] : [text]
    case 'bigint':
    case 'decimal':
      return [text.trim()]
    case 'int':
      return [readInteger(text)]
    case 'float':
      return [readNumber(text)]
    case 'bool':
      return [readBoolean(text)]
    case 'oneOf':
      return [readOption(leaf, text)]
    case 'scalar':
      return [text, readNumber(text), readBoolean(text)]
  }
}

/** How text is read where the schema allows more than a leaf. */
export interface TextOptions {
  /** Whether text may be JSON: always for `json`, and in brackets for a list or a map. True by default. */
  readonly json?: boolean
}

function readWhole(core: Exclude<Core, LeafNode>, text: string, json: boolean): unknown {
  if (core.kind === 'custom') return text
  const value = json ? jsonOrUndefined(text) : undefined
  if (core.kind === 'json') return value === undefined ? text : value
  if (typeof value !== 'object' || value === null) return undefined
  const takesLists = core.kind === 'list' || ('lists' in core && core.lists !== 'empty')
  return (Array.isArray(value) ? takesLists : core.kind !== 'list') ? value : undefined
}

/**
 * Reads text as the type that `schema` wants, and gives a value that is still to be validated.
 * Text that cannot be read comes back as it is, so that the validator says what is wrong with it.
 * Empty text is null where the schema takes null and no empty text; it is never true or zero.
 */
export function fromText(schema: Schema, text: string, { json = true }: TextOptions = {}): unknown {
  let closest: unknown
  for (const core of coresOf(schema)) {
    if (!isLeaf(core)) {
      const value = readWhole(core, text, json)
      if (value !== undefined) return value
      continue
    }
    for (const value of readingsOf(core, text)) {
      if (value === undefined) continue
      if (!(checkLeaf(core, value) instanceof Fault)) return value
      closest ??= value
    }
  }
  return text === '' && unwrap(schema).nullable ? null : (closest ?? text)
}
