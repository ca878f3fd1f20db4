export type DecimalMark = 'point' | 'comma'

const SIGNED = /^(?:\((.+)\)|([+\-−])?(.+?)(-)?)$/
const CURRENCY = /^[$€£¥₹] ?| ?[$€£¥₹]$/

// The whole part is plain, or in groups of three with one kind of separator, or in the Indian way.
const SHAPES = {
  point:
    /^(\d*|[1-9]\d{0,2}([, '’])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i,
  comma: /^(\d*|[1-9]\d{0,2}([. '’])\d{3}(?:\2\d{3})*)(?:,(\d*))?(?:e([+-]?\d{1,3}))?$/i,
}

/** The usual case, which needs no rewriting. Three digits after the point could be a group of thousands. */
const PLAIN_FRACTION = /^-?\d+\.(?:\d\d?|\d{4,})$/

const LONGEST_NUMBER = 2000

/**
 * Rewrites a number such as `(1.234,50 €)` in JavaScript's notation, keeping every digit. Returns undefined
 * if the text is not a number with this decimal mark.
 */
export function normalizeNumber(text: string, mark: DecimalMark): string | undefined {
  if (text.length > LONGEST_NUMBER) return undefined
  if (PLAIN_FRACTION.test(text)) return mark === 'point' ? text : undefined
  // Normalizing Unicode would turn 10² into 102.
  if (/\p{No}/u.test(text)) return undefined
  const [, bracketed, sign, body, trailingMinus] =
    SIGNED.exec(text.normalize('NFKC').trim().replace(CURRENCY, '')) ?? []
  if (sign && trailingMinus) return undefined
  const [, whole, , fraction, exponent] =
    SHAPES[mark].exec((bracketed ?? body ?? '').replace(CURRENCY, '')) ?? []
  if (!whole && !fraction) return undefined
  const minus = bracketed || trailingMinus || (sign && sign !== '+') ? '-' : ''
  return `${minus}${whole?.replace(/\D/g, '') || '0'}${fraction ? `.${fraction}` : ''}${exponent ? `e${exponent}` : ''}`
}

/** The currency sign in a cell, of those that `normalizeNumber` drops. */
export function currencyOf(text: string): string | undefined {
  return /[$€£¥₹＄￡￥]/.exec(text)?.[0].normalize('NFKC')
}

/** The decimal mark that a cell proves, because it is a number with that mark only. */
export function provenMark(text: string): DecimalMark | undefined {
  if (!/[.,]/.test(text)) return undefined
  const withPoint = normalizeNumber(text, 'point') !== undefined
  const withComma = normalizeNumber(text, 'comma') !== undefined
  if (withPoint === withComma) return undefined
  return withPoint ? 'point' : 'comma'
}

/**
 * Writes out the exponent of a normalized number. Undefined for the likes of `1.23457E+18`, which is how a
 * spreadsheet saves a number of twelve digits or more after it has dropped some.
 */
export function withoutExponent(number: string): string | undefined {
  const [, sign, whole, fraction = '', exponent] = /^(-?)(\d+)(?:\.(\d+))?e(.+)$/.exec(number) ?? []
  if (whole === undefined) return number
  const digits = whole + fraction
  const point = whole.length + Number(exponent)
  if (point <= 0) return `${sign}0.${'0'.repeat(-point)}${digits}`
  if (point < digits.length) return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`
  return point >= 12 && point > digits.length ? undefined : sign + digits.padEnd(point, '0')
}
