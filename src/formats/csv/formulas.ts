const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?(?:e[+-]\d+)?$/

/**
 * Puts an apostrophe before text that a spreadsheet would run. Text that only looks guarded already gets one
 * too, so that `unguardFormula` can always undo it.
 */
export function guardFormula(text: string): string {
  return FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text
}

/** The reverse of `guardFormula`. Any other apostrophe, as in `'tis`, is part of the text. */
export function unguardFormula(text: string): string {
  return text.charCodeAt(0) === 0x27 && FORMULA.test(text) ? text.slice(1) : text
}
