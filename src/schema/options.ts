import { quote, schemaError } from './issues.ts'
import { didYouMean } from './nearest.ts'
import type { Bounds, Described } from './tree.ts'
import { isMap } from './values.ts'
import { either, typeName } from './wording.ts'

/** What an option must be, as a description and a test. */
export type Rule = readonly [expected: string, test: (value: unknown) => boolean]

export const TEXT: Rule = ['text', (value) => typeof value === 'string']
export const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean']
export const COUNT: Rule = [
  'a whole number, 0 or more',
  (value) => Number.isSafeInteger(value) && Number(value) >= 0,
]
export const INTEGER: Rule = ['an integer within 2^53', Number.isSafeInteger]
export const NUMBER: Rule = ['a finite number', Number.isFinite]
export const FUNCTION: Rule = ['a function', (value) => typeof value === 'function']
export const PATTERN: Rule = [
  'a regular expression without the flag y',
  (value) => value instanceof RegExp && !value.sticky,
]

export const oneWordOf = (...words: string[]): Rule => [
  either(words.map(quote)),
  (value) => words.some((word) => word === value),
]

export function checkArgument(name: string, value: unknown, [expected, test]: Rule): void {
  if (!test(value)) throw schemaError(`The value of ${quote(name)} must be ${expected}.`, undefined, [name])
}

/** Returns `options`. Throws if one is unknown or has the wrong type, or if `min` is above `max`. */
export function checkOptions<Options extends object>(
  options: Options,
  rules: Record<string, Rule> = {},
): Options {
  const known = new Map(Object.entries({ ...rules, description: TEXT }))
  if (!isMap(options)) throw schemaError(`Expected a map of options, found ${typeName(options)}.`)
  for (const [name, value] of Object.entries(options)) {
    const rule = known.get(name)
    if (!rule) {
      const hint = didYouMean(name, known.keys()) ?? `Use ${either([...known.keys()])}.`
      throw schemaError(`Unknown option ${quote(name)}.`, hint, [name])
    }
    if (value !== undefined) checkArgument(name, value, rule)
  }
  const { min = -Infinity, max = Infinity }: Bounds = options
  if (min > max)
    throw schemaError(`The minimum, ${min}, is above the maximum, ${max}.`, 'Swap them.', ['min'])
  return options
}

/** The options of a user's check. Text stands for `{ message }`. */
export type MessageOptions = string | (Described & { readonly message?: string })

export function messageAndOptions(options: MessageOptions): Exclude<MessageOptions, string> {
  return typeof options === 'string' ? { message: options } : checkOptions(options, { message: TEXT })
}

/** Reads the arguments `([a, b], options)`, or `(a, b)`. */
export function listAndOptions(parameters: readonly unknown[]): [readonly unknown[], Described] {
  const [first, options = {}] = parameters
  return Array.isArray(first) ? [first, checkOptions(options as Described)] : [parameters, {}]
}
