// A database in LATIN1 or another legacy encoding fails any statement with a character that it lacks, and its
// `lower` may know only ASCII. Text is then compared as UTF-8 bytes, which works in every encoding.

import type { TextOperator } from '../../../query/tree.ts'
import { foldCase } from '../../../query/values.ts'
import type { Bind, Codec } from '../codec.ts'
import type { Session } from '../session.ts'

export interface Encoding {
  readonly name: string
  /** False if the encoding may lack a character of the text. Undefined if it stores any text. */
  readonly canStore?: (text: string) => boolean
}

export const isAscii = (text: string) => !/\P{ASCII}/u.test(text)

export async function readEncoding(session: Session): Promise<Encoding> {
  const [{ name = 'UTF8' } = {}] = await session.query<{ name?: string }>(
    'select getdatabaseencoding()::text as name',
  )
  // SQL_ASCII stores whatever bytes it is sent.
  if (name === 'UTF8' || name === 'SQL_ASCII') return { name }
  // This fails for a multibyte encoding, and for one with unassigned bytes.
  const [upperHalf] = await session
    .query<{ text: string }>(
      `select string_agg(chr(code), '') as text from generate_series(160, 255) as code`,
    )
    .catch(() => [])
  const known = new Set(upperHalf?.text)
  return { name, canStore: (text) => [...text].every((letter) => isAscii(letter) || known.has(letter)) }
}

const bytesOf = (sql: string, { name }: Encoding) =>
  `convert_to((${sql})::text, '${name === 'SQL_ASCII' ? name : 'UTF8'}')`

/** Lets a codec compare its column with text that the encoding may lack. */
export function withEncoding(codec: Codec, sql: string, encoding: Encoding): Codec {
  const { canStore } = encoding
  if (!canStore) return codec
  const asBytes = {
    sql: bytesOf(codec.read ?? sql, encoding),
    encode: (text: unknown) => Buffer.from(String(text)),
  }
  const isRisky = (value: unknown) => typeof value === 'string' && !canStore(value)
  return { ...codec, wide: (value) => (isRisky(value) ? asBytes : codec.wide?.(value)) }
}

/** Searches the hexadecimal form of UTF-8 text for any case of each letter. */
export function searchBytes(sql: string, op: TextOperator, folded: string, bind: Bind, encoding: Encoding) {
  const letters = Array.from(folded, (letter) => {
    const cases = [letter, letter.toUpperCase(), 'İ', 'ς', 'ẞ'].filter((form) => foldCase(form) === letter)
    return `(?:${[...new Set([letter, ...cases])].map((form) => Buffer.from(form).toString('hex')).join('|')})`
  })
  const pattern = `^${op === 'starts' ? '' : '(?:..)*'}${letters.join('')}${op === 'ends' ? '$' : ''}`
  return `encode(${bytesOf(sql, encoding)}, 'hex') collate "C" ~ ${bind(pattern)}`
}
