import { fromText } from '../schema/from-text.ts'
import { type Core, coresOf, isLeaf, unwrap } from '../schema/inspect.ts'
import { Fault } from '../schema/issues.ts'
import { checkLeaf } from '../schema/leaves.ts'
import type { Schema } from '../schema/tree.ts'

function fits(core: Core, value: unknown): boolean {
  if (isLeaf(core)) return !(checkLeaf(core, value) instanceof Fault)
  return core.kind === 'json' || core.kind === 'custom'
}

/** Converts the text of a variable to the expected type. A list is JSON or has commas, and a map is JSON. */
export function convertVariable(expected: Schema, text: string): unknown {
  const cores = coresOf(expected)
  // Where any type is allowed, a password such as 1234 or null must stay text.
  const json = cores.some(({ kind }) => kind === 'list' || kind === 'struct' || kind === 'dict')
  const value = fromText(expected, text, { json })
  if (value !== text || cores.some((core) => fits(core, text))) return value
  const list = cores.find((core) => core.kind === 'list')
  if (list && text === '') return []
  if (list && !/^\s*[[{]/.test(text)) {
    return text.split(',').map((item) => fromText(list.items, item.trim(), { json: false }))
  }
  // An empty variable leaves an optional key out. It never triggers a default, which might be `true`.
  const { optional, default: fallback } = unwrap(expected)
  return text === '' && optional && fallback === undefined ? undefined : text
}

/** A valid placeholder for a variable that is not set, so that everything else can be checked. */
export function placeholderFor(expected: Schema, written: string): unknown {
  const cores = coresOf(expected)
  if (cores.some((core) => fits(core, written))) return written
  if (unwrap(expected).optional) return undefined
  for (const core of cores) {
    const min = ('min' in core && core.min) || 1
    const guesses = [min, false, 'x'.repeat(core.kind === 'string' ? min : 1), 'https://example.invalid/']
    const guess = core.kind === 'oneOf' ? core.values[0] : guesses.find((value) => fits(core, value))
    if (guess !== undefined) return guess
  }
  return written
}
