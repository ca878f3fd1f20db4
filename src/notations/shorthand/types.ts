import { createSchema } from '../../schema/create.ts'
import { quote, schemaError } from '../../schema/issues.ts'
import * as leaf from '../../schema/leaf-builders.ts'
import type { Bounds, Schema } from '../../schema/tree.ts'
import { getOwn } from '../../schema/values.ts'
import { ANYTHING, NOT_NULL, PHP_TYPES } from '../php-types.ts'
import type { BuildContext } from './extensions.ts'
import { collection, nullIfMissing } from './presence.ts'
import { splitValue, trimSpaces } from './syntax.ts'

const MIXED = nullIfMissing(ANYTHING)

const PLAIN: Record<string, Schema> = {
  ...PHP_TYPES,
  long: PHP_TYPES.int,
  number: PHP_TYPES.float,
  iterable: PHP_TYPES.array,
  countable: PHP_TYPES.array,
  bigint: leaf.bigint(),
  decimal: leaf.decimal(),
  email: leaf.email(),
  url: leaf.url(),
  uuid: leaf.uuid(),
  date: leaf.date(),
  datetime: leaf.datetime(),
  bytes: leaf.bytes(),
  null: nullIfMissing(leaf.oneOf([null])),
  mixed: MIXED,
  json: MIXED,
  // PHP's file handle, which no data can hold.
  resource: createSchema({ kind: 'union', options: [] }),
  sequence: collection(MIXED, {}),
  'sequence+': collection(MIXED, { filled: true }),
}

const LIMIT = /^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i

function bounded(make: (bounds: Bounds) => Schema) {
  return (argument: string, name: string): Schema => {
    const limits = argument.split('..').map(trimSpaces)
    const written = limits.filter(Boolean)
    if (limits.length !== 2 || written.length === 0 || !written.every((limit) => LIMIT.test(limit))) {
      throw schemaError(
        `Expected bounds, found ${quote(argument)}.`,
        `Write ${name}(1..80), ${name}(1..) or ${name}(..80).`,
      )
    }
    const [min, max] = limits.map((limit) => (limit ? Number(limit) : undefined))
    return make({ min, max })
  }
}

function decimal(argument: string): Schema {
  const [, precision, scale = 0] = /^(\d+)(?: *, *(\d+))?$/.exec(argument) ?? []
  if (precision) return leaf.decimal(Number(precision), Number(scale))
  throw schemaError(
    `Expected a precision and a scale, found ${quote(argument)}.`,
    'Write decimal(10,2) for ten digits, two of them after the point.',
  )
}

function enumeration(argument: string): Schema {
  if (argument === '') throw schemaError('The enum has no options.', 'Write enum(draft|live).')
  return leaf.oneOf(argument.split('|').map(trimSpaces))
}

function pattern(argument: string): Schema {
  const hint = 'Write a JavaScript regular expression, as in pattern(/^[a-z]+$/i).'
  const [, source, flags] = /^\/(.+)\/([a-z]*)$/is.exec(argument) ?? []
  if (source === undefined) throw schemaError('Expected a pattern between slashes.', hint)
  try {
    return leaf.string({ pattern: new RegExp(source, flags) })
  } catch (error) {
    throw error instanceof SyntaxError ? schemaError(`${error.message}.`, hint) : error
  }
}

const WITH_ARGUMENT: Record<string, (argument: string, name: string) => Schema> = {
  string: bounded(leaf.string),
  email: bounded(leaf.email),
  url: bounded(leaf.url),
  int: bounded(leaf.int),
  integer: bounded(leaf.int),
  long: bounded(leaf.int),
  float: bounded(leaf.float),
  double: bounded(leaf.float),
  number: bounded(leaf.float),
  decimal,
  enum: enumeration,
  pattern,
}

function item(text: string, context: BuildContext): Schema {
  const parts = splitValue(text)
  if (parts.default !== undefined || parts.description !== undefined) {
    throw schemaError('An item takes no default or description.', 'Put it last, as in set<int> = [1].')
  }
  return text === 'variable' ? NOT_NULL : context.build(text)
}

export const TYPE_NAMES = [...new Set([...Object.keys({ ...PLAIN, ...WITH_ARGUMENT }), 'set', 'stream'])]

/** The `Property` of all the types that come with Kairos. */
export function builtInType(text: string, context: BuildContext): Schema | undefined {
  const [, name = '', argument = ''] = /^(\w+)[ \t]*\((.*)\)$/s.exec(text) ?? []
  if (name) return getOwn(WITH_ARGUMENT, name)?.(trimSpaces(argument), name)
  const [, kind, items = '', plus] = /^(set|stream)[ \t]*<(.*)>[ \t]*(\+)?$/s.exec(text) ?? []
  if (!kind) return getOwn(PLAIN, text)
  return collection(item(trimSpaces(items), context), { filled: plus === '+', unique: kind === 'set' })
}
