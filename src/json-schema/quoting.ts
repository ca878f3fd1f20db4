import { type Fault, unexpected } from './messages.ts'

/** How a value may have been written. The reader has dropped the zeros of `1.0`, `3.10` and `0755`. */
function spellings(value: unknown): string[] {
  const text = String(value)
  if (typeof value !== 'number') return [text]
  return [text, `0${text}`, ...(text.includes('.') ? [`${text}0`] : [`${text}.0`, `${text}.00`])]
}

/**
 * A number where text is expected is told to take quotes. If it would fail as text too, the fault says which
 * text is expected instead. `faultsOf` judges a text in the place of the value.
 */
export function withKindOfText(fault: Fault, faultsOf: (text: string) => readonly Fault[]): Fault {
  const { path, expected } = fault
  if (path.length > 0 || !expected?.kinds.includes('text')) return fault
  if (typeof expected.value === 'object' || typeof expected.value === 'string') return fault
  const trials = spellings(expected.value).map(faultsOf)
  const quoted = trials[0]?.[0]
  if (!quoted || trials.some((faults) => faults.length === 0)) return fault
  const other = quoted.code === 'too_small' ? 'longer' : quoted.code === 'too_big' ? 'shorter' : 'other'
  const { kinds, options } = quoted.expected ?? { kinds: [`${other} text`], options: [] }
  return {
    ...fault,
    ...unexpected({
      ...expected,
      kinds: expected.kinds.flatMap((kind) => (kind === 'text' ? kinds : kind)),
      options: [...expected.options, ...options],
    }),
  }
}
