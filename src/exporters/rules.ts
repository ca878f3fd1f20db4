import type { Core } from '../schema/inspect.ts'
import type { Bounds, Literal } from '../schema/tree.ts'

export const literalText = (value: Literal) =>
  typeof value === 'string' ? JSON.stringify(value) : String(value)

/** A default as JSON, with every digit of a large integer. */
export function valueText(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`
  if (typeof value !== 'object' || value === null) return literalText(value as Literal)
  if (value instanceof Date) return JSON.stringify(value)
  const entries = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${valueText(item)}`)
  return `{${entries.join(', ')}}`
}

function bounds({ min, max }: Bounds, one = '', many = `${one}s`): string[] {
  const least = one && min === 0 ? undefined : min
  const unit = one && ` ${(max ?? least) === 1 ? one : many}`
  if (least === undefined) return max === undefined ? [] : [`at most ${max}${unit}`]
  if (max === undefined) return [`at least ${least}${unit}`]
  return [least === max ? `exactly ${max}${unit}` : `from ${least} to ${max}${unit}`]
}

const matching = (pattern?: RegExp) => (pattern ? [`matches ${pattern}`] : [])
const when = (condition: unknown, rule: string) => (condition ? [rule] : [])

/** In words, what a node asks of a value beyond its type. */
export function rulesOf(core: Core): string[] {
  switch (core.kind) {
    case 'string':
      return [...bounds(core, 'character'), ...matching(core.pattern)]
    case 'int':
    case 'float':
      return bounds(core)
    case 'decimal':
      return when(core.precision, `at most ${core.precision} digits, ${core.scale} of them after the point`)
    case 'scalar':
      return [...when(core.notEmpty, core.numeric ? 'not 0' : 'not empty'), ...matching(core.pattern)]
    case 'list':
      return bounds(core, 'item')
    case 'dict':
      return [...bounds(core, 'entry', 'entries'), ...when(core.keys, 'integer keys')]
    case 'struct': {
      const others = [
        ...bounds(core.rest ?? {}, 'other key'),
        ...when(core.rest?.keys, 'other keys are integers'),
      ]
      return [...bounds(core, 'entry', 'entries'), ...others]
    }
    default:
      return []
  }
}
