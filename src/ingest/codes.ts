import { isIPv4 } from 'node:net'

// Cells and columns that can be read as numbers, and may be something else. Both commands ask here.

const CODE_NAMES =
  /\b(?:(?:tele)?phone|tel|mobile|fax|zip|zipcode|postal|postcode|plz|isbn|ean|upc|ssn|iban)\b/
const DOTTED_CODE_NAMES = /\b(?:version|ver|revision|release|code|sku|section|chapter|id)\b/

export const wordsOf = (name: string) =>
  name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[_\d]/g, ' ')
    .toLowerCase()

/** Whether a column with this name holds codes, whatever its cells look like. */
export const hasCodeName = (name: string) => CODE_NAMES.test(wordsOf(name))

/** Whether 1.1 and 1.10 differ in a column with this name. */
export const hasDottedCodeName = (name: string) => DOTTED_CODE_NAMES.test(wordsOf(name))

/** `555 123 456` and `1.100.200` are more likely a phone number and a version than numbers in groups. */
export function isGroupedCode(text: string, delimiter: string | undefined): boolean {
  return /^[\d ]+ \d+$/.test(text) || (delimiter !== ';' && /^\d+(?:\.\d+){2,}$/.test(text))
}

/** Whether a cell looks like a postcode, a phone number or an address, which a number would spell otherwise. */
export function looksLikeCode(text: string, delimiter: string | undefined): boolean {
  if (/^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text)) return false
  return /^0\d|^\+[\d ]{7,}$/.test(text) || isIPv4(text) || isGroupedCode(text, delimiter)
}

/** `2,3` may be a list of two numbers. With two places it is more likely a price. */
export const looksLikeList = (text: string) => /^[1-9]\d*,(?!\d\d$)\d+$/.test(text)
