import type { JSONVisitor } from 'jsonc-parser'
import { type Path, type Place, type ReadOptions, setKey } from '../document.ts'
import { duplicateKey, type FormatError, faultAt } from '../error.ts'
import { jsoncParser } from '../library.ts'
import { readNumber } from '../numbers.ts'

const REASONS: Record<string, string> = {
  InvalidSymbol: 'this is not a JSON value',
  InvalidNumberFormat: 'the number is malformed',
  PropertyNameExpected: 'a key in double quotes is expected',
  ValueExpected: 'a value is expected',
  ColonExpected: 'a colon is expected',
  CommaExpected: 'a comma is expected',
  CloseBraceExpected: 'a closing } is expected',
  CloseBracketExpected: 'a closing ] is expected',
  EndOfFileExpected: 'there is more text after the JSON value',
  InvalidCommentToken: 'comments are not allowed here',
  UnexpectedEndOfComment: 'the comment is never closed',
  UnexpectedEndOfString: 'the string is not closed on its line',
  UnexpectedEndOfNumber: 'the number is cut short',
  InvalidUnicode: 'the string has a \\u without four hexadecimal digits',
  InvalidEscapeCharacter: 'the string has an unknown escape',
  InvalidCharacter: 'the string has a control character that is not escaped',
}
const HINTS: Record<string, string> = {
  InvalidSymbol: 'Keys and text need straight double quotes.',
  InvalidEscapeCharacter: 'Write a backslash as \\\\.',
}

function syntaxFault(text: string, offset: number, name: string): FormatError {
  const invisible = /^[^\S \t\r\n]|^\p{Cf}/u.exec(text.slice(offset, offset + 2))?.[0].codePointAt(0)
  if (invisible !== undefined) {
    const character = `U+${invisible.toString(16).toUpperCase().padStart(4, '0')}`
    return faultAt({ text, offset }, `there is an invisible character, ${character}`, {
      hint: 'Replace it with a plain space.',
    })
  }
  const word = /^(?:NaN|-?Infinity|```)/.exec(text.slice(offset, offset + 9))?.[0]
  if (word) {
    const hint =
      word === '```' ? 'Remove the lines of the Markdown code fence.' : 'Write null, or put it in quotes.'
    return faultAt({ text, offset }, `${word} is not a JSON value`, { hint })
  }
  return faultAt({ text, offset }, REASONS[name] ?? 'this is not valid JSON', { hint: HINTS[name] })
}

function visit(text: string, isFile: boolean, visitor: JSONVisitor): void {
  const { visit, printParseErrorCode } = jsoncParser()
  const onError: JSONVisitor['onError'] = (code, offset) => {
    throw syntaxFault(text, offset, printParseErrorCode(code))
  }
  const dialect = { disallowComments: !isFile, allowTrailingComma: isFile, allowEmptyContent: isFile }
  visit(text, { ...visitor, onError }, dialect)
}

export interface JsonOptions extends Omit<ReadOptions, 'exact'> {
  /** As in `ReadOptions`, and also given the number as it is written. */
  readonly exact?: ((path: Path, literal: string) => boolean) | undefined
}

/** Slower than `JSON.parse`, but keeps exact numbers, locates faults and allows comments in a file. */
export function parseJson(text: string, isFile: boolean, { exact }: JsonOptions): unknown {
  const root: unknown[] = []
  const outer: (typeof open)[] = []
  let open: unknown[] | Record<string, unknown> = root
  let key = ''
  const add = (value: unknown) => {
    if (Array.isArray(open)) open.push(value)
    else setKey(open, key, value)
  }
  const begin = (collection: typeof open) => {
    add(collection)
    outer.push(open)
    open = collection
  }
  const end = () => {
    open = outer.pop() ?? root
  }
  visit(text, isFile, {
    onObjectBegin: () => begin({}),
    onArrayBegin: () => begin([]),
    onObjectEnd: end,
    onArrayEnd: end,
    onObjectProperty(name) {
      // `jsonPlaces` throws the error for a duplicate key, with the lines of both.
      if (isFile && Object.hasOwn(open, name)) jsonPlaces(text)
      key = name
    },
    onLiteralValue(value, offset, length, _line, _column, path) {
      if (typeof value !== 'number') return add(value)
      const literal = text.slice(offset, offset + length)
      add(readNumber(literal, { text, offset }, () => exact?.(path(), literal) ?? false))
    },
  })
  return root[0] ?? null
}

/** Where each value of a JSON file is written. Refuses a duplicate key. */
export function jsonPlaces(text: string): Place {
  const root = new Map<string, Place>()
  const outer: (typeof root)[] = []
  let open = root
  let key: { name: string; offset: number } | undefined
  const add = (start: number, children?: typeof root) => {
    open.set(key?.name ?? String(open.size), { start, key: key?.offset, children })
    key = undefined
  }
  const begin = (start: number) => {
    const children = new Map<string, Place>()
    add(start, children)
    outer.push(open)
    open = children
  }
  const end = () => {
    open = outer.pop() ?? root
  }
  visit(text, true, {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: end,
    onArrayEnd: end,
    onObjectProperty(name, offset) {
      const first = open.get(name)?.key
      if (first !== undefined) throw duplicateKey({ text, offset }, name, first)
      key = { name, offset }
    },
    onLiteralValue: (_value, offset) => add(offset),
  })
  return root.get('0') ?? { start: 0 }
}
