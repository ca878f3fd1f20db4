import { quote } from './issues.ts'

type Preference = (option: string) => boolean

/** The option that `word` most likely misspells, if any is close. `prefer` settles a tie. */
export function nearest(word: string, options: Iterable<string>, prefer?: Preference): string | undefined {
  if (word.length > 100) return undefined
  const lowered = word.toLowerCase()
  const letters = lettersOf(lowered)
  let limit = Math.min(3, Math.max(1, Math.floor((word.length + 1) / 3)))
  let best: string | undefined
  for (const option of options) {
    if (Math.abs(option.length - word.length) > limit) continue
    const other = option.toLowerCase()
    if (countBits(letters & ~lettersOf(other)) > limit) continue
    const edits = distance(lowered, other, limit)
    // Two words that share no letter are not near, however short they are.
    if (edits > limit || edits >= Math.max(word.length, option.length)) continue
    if (best === undefined || edits < limit || (prefer?.(option) && !prefer(best))) best = option
    limit = edits
  }
  return best
}

/** The hint `Did you mean "…"?`, if an option is close to `word`. */
export function didYouMean(word: string, options: Iterable<string>, prefer?: Preference): string | undefined {
  const option = nearest(word, options, prefer)
  return option === undefined ? undefined : `Did you mean ${quote(option)}?`
}

/**
 * A bit set of a word's letters. Each letter that the other word lacks costs an edit, which quickly rules out
 * most words.
 */
function lettersOf(word: string): number {
  let bits = 0
  for (let index = 0; index < word.length; index++) bits |= 1 << word.charCodeAt(index)
  return bits
}

const countBits = (bits: number): number => (bits === 0 ? 0 : 1 + countBits(bits & (bits - 1)))

/** Counts insertions, deletions, replacements and swaps of neighbours. Gives up past `limit`, which is small. */
function distance(a: string, b: string, limit: number, fromA = 0, fromB = 0): number {
  let i = fromA
  let j = fromB
  while (i < a.length && j < b.length && a[i] === b[j]) {
    i++
    j++
  }
  if (i === a.length || j === b.length) return a.length - i + (b.length - j)
  if (limit <= 0 || Math.abs(a.length - i - (b.length - j)) > limit) return limit + 1
  const swapped = a[i] === b[j + 1] && a[i + 1] === b[j]
  const rest = Math.min(
    distance(a, b, limit - 1, i + 1, j + 1),
    distance(a, b, limit - 1, i + 1, j),
    distance(a, b, limit - 1, i, j + 1),
    swapped ? distance(a, b, limit - 1, i + 2, j + 2) : limit,
  )
  return rest + 1
}
