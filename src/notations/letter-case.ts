const ASCII_LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz'
const END_OF_CASED_SCRIPTS = 0x1f000
let casedLetters: string | undefined

function allCasedLetters(): string {
  casedLetters ??= Array.from({ length: END_OF_CASED_SCRIPTS }, (_, code) => String.fromCodePoint(code))
    .join('')
    .replace(/\P{Changes_When_Casemapped}/gu, '')
  return casedLetters
}

/** Writes letters for a character class, with runs as ranges. */
function asRanges(letters: readonly string[]): string {
  const codes = letters.map((letter) => letter.codePointAt(0) ?? 0)
  const parts = letters.map((letter, index) => {
    const code = codes[index] ?? 0
    if (codes[index - 1] !== code - 1 || codes[index + 1] !== code + 1) return letter
    return codes[index - 2] === code - 2 ? '' : '-'
  })
  return parts.join('')
}

/**
 * The letters that a character class gains when case is ignored, written for a class. With them a
 * pattern needs no flag `i`, which JavaScript has only for a whole pattern, and JSON Schema not at all.
 */
export function otherCases(members: string, unicode: boolean): string {
  const alphabet = unicode || /[^ -~]|\\[uxp]/i.test(members) ? allCasedLetters() : ASCII_LETTERS
  const exact = new RegExp(`[${members}]`, 'u')
  const matched = alphabet.match(new RegExp(`[${members}]`, 'giu')) ?? []
  // Only Unicode's rules pair the Kelvin sign with k, and the long s with s.
  return asRanges(
    matched.filter((letter) => !exact.test(letter) && (unicode || !/[\u212a\u017f]/.test(letter))),
  )
}
