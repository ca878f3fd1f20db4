import { TextDecoder } from 'node:util'
import { FormatError } from '../error.ts'
import { type Position, positionAfter } from '../position.ts'
import { detectEncoding } from '../text.ts'

/** Text in pieces, which can be iterated more than once. */
export interface DecodedText extends Iterable<string> {
  readonly encoding: string
  /** Nothing named the encoding, and it is not Unicode. */
  readonly guessed: boolean
}

const UNDECODABLE = /\ufffd/
// Accents and punctuation that decode as UTF-8. Windows-1252 bytes hardly ever form these by chance.
const UTF8_TEXT = /[\u00a0-\u017f\u2000-\u20ff]|[^\0-\x7f\ufffd]{3}/
// How text in other code pages looks when it is decoded as Windows-1252.
const NOT_WESTERN = new RegExp(
  [
    /[\x81\x8d\x8f\x90\x9d]/, // Bytes that it does not use
    /[À-ÿ]{4}|(?<![A-Za-z])[À-ÿ]{3}(?![A-Za-z])/, // Words of accented letters only: Cyrillic, Greek
    /[A-Za-zÀ-ÿ][£¥³¹¼¾¿¡¯Ÿ][a-zà-ÿ]|[£¥][À-ÿ]/, // Signs inside words: Central European
    /[^\0-\x7f\xa0€£•·…–—]{4}|[‚„†‡‰‹›‘’“”ŒœŠšŽžŸ]{3}|[ˆ˜¤¦¨¬¯¸][^\0-\x7f]|ƒ[^\s\d.,;]/, // Runs of signs: East Asian
  ]
    .map(({ source }) => source)
    .join('|'),
)

function* decode(bytes: Iterable<Uint8Array>, encoding: string, fatal = false): Generator<string> {
  const decoder = new TextDecoder(encoding, { fatal })
  for (const piece of bytes) yield decoder.decode(piece, { stream: true })
  yield decoder.decode()
}

function isValid(bytes: Iterable<Uint8Array>, encoding: string): boolean {
  try {
    for (const _ of decode(bytes, encoding, true));
    return true
  } catch (error) {
    if (error instanceof TypeError) return false
    throw error
  }
}

function find(pattern: RegExp, bytes: Iterable<Uint8Array>, encoding: string): Position | undefined {
  let position = { line: 1, column: 1 }
  let held = ''
  for (const piece of decode(bytes, encoding)) {
    // The last word waits for the next piece, so that no word and no CRLF is cut in two.
    const text = held + piece
    const cut = piece
      ? Math.max(text.lastIndexOf('\n'), text.lastIndexOf(' ')) + 1 || text.length
      : text.length
    const found = text.slice(0, cut).search(pattern)
    if (found !== -1) return positionAfter(position, text.slice(0, found))
    position = positionAfter(position, text.slice(0, cut))
    held = text.slice(cut)
  }
  return undefined
}

function chooseEncoding(bytes: Iterable<Uint8Array>, given: string | undefined, howToName: string) {
  const [head = new Uint8Array()] = bytes
  const encoding = detectEncoding(head, given)
  if (isValid(bytes, encoding)) return { encoding, guessed: false }
  const refuse = (reason: string, hint: string, place = find(UNDECODABLE, bytes, encoding)) =>
    new FormatError(reason, { code: 'encoding', hint, ...place })
  const marked = head[0] === 0xef && head[1] === 0xbb
  if (given || marked || encoding !== 'utf-8') {
    throw refuse(`the text is not valid ${encoding.toUpperCase()}`, 'Save it again as UTF-8.')
  }
  const hint = `Save it as UTF-8, or name its encoding, as in ${howToName}.`
  if (find(UTF8_TEXT, bytes, 'utf-8')) {
    throw refuse('this is not UTF-8, though other parts of the text are', hint)
  }
  const foreign = find(NOT_WESTERN, bytes, 'windows-1252')
  if (foreign) throw refuse('the text is not UTF-8, and does not look like Windows-1252', hint, foreign)
  return { encoding: 'windows-1252', guessed: true }
}

/**
 * Decodes bytes that can be iterated more than once. Unmarked text that is not UTF-8 is Windows-1252,
 * as spreadsheets save it, unless it looks like something else. `howToName` ends the hint of that refusal.
 */
export function decodePieces(
  bytes: Iterable<Uint8Array>,
  given: string | undefined,
  howToName: string,
): DecodedText {
  const chosen = chooseEncoding(bytes, given, howToName)
  return { ...chosen, [Symbol.iterator]: () => decode(bytes, chosen.encoding) }
}
