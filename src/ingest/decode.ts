import { type DecodedText, decodePieces } from '../formats/csv/encoding.ts'
import { formatSetting, type ReadingOptions } from './settings.ts'

export function decodeData(bytes: Iterable<Uint8Array>, options: ReadingOptions): DecodedText {
  return decodePieces(bytes, options.encoding, formatSetting(options, 'encoding', 'windows-1251'))
}

export function encodingNotes(text: DecodedText): string[] {
  return text.guessed
    ? ['Read as Windows-1252. If accents look wrong, name the encoding with --encoding.']
    : []
}
