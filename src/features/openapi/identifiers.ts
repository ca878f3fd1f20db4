import { capitalized } from '../../model/names.ts'

const codePoint = (letter: string) => `U${letter.codePointAt(0)?.toString(16)}`

/**
 * A name that any code generator can use: `order items` gives `OrderItems`. A letter of another script is
 * spelt by its code point, so the result does not depend on which other names there are.
 */
export function identifier(name: string): string {
  const plain = name.normalize('NFKD').replace(/(?<=[a-z])\p{M}+/giu, '')
  const words = plain.match(/[\p{L}\p{M}\p{N}]+/gu) ?? ['Unnamed']
  return words
    .map((word) => capitalized(word.replace(/\W/gu, codePoint)))
    .join('')
    .replace(/^(?=\d)/, 'N')
}

/** The name of a variable of a path template. */
export const variableName = (name: string): string => (/^[a-z]\w*$/i.test(name) ? name : identifier(name))
