import { type Core, unwrap } from '../../schema/inspect.ts'
import type { Path } from '../../schema/issues.ts'
import type { Schema } from '../../schema/tree.ts'
import { Definitions } from '../definitions.ts'
import { ANY_KEY, callbackRule, type Losses } from '../losses.ts'
import { addsNull, isOpen, mayBeAbsent } from '../presence.ts'
import { literalText, rulesOf, valueText } from '../rules.ts'
import { code, link, plain, table } from './syntax.ts'

const HEADINGS = ['Key', 'Type', 'Required', 'Default', 'Description']

/** One type that a value may have, with the table rows of its contents. */
interface Option {
  readonly words: string
  readonly rows?: (label: string) => string[][]
}

const SCALAR_NAMES = { string: 'text', number: 'number', boolean: 'boolean' }
const NAMES = {
  int: 'integer',
  float: 'number',
  bool: 'boolean',
  bigint: 'exact integer',
  decimal: 'exact decimal',
}

function typeWords(core: Exclude<Core, { kind: 'union' | 'transform' | 'custom' }>): string {
  switch (core.kind) {
    case 'string':
      return core.format ?? 'text'
    case 'scalar':
      if (core.numeric) return core.types.includes('string') ? 'number or numeric text' : 'number'
      return core.types.map((type) => SCALAR_NAMES[type]).join(' or ')
    case 'oneOf':
      return core.values.map((value) => code(literalText(value))).join(' or ') || 'nothing'
    case 'json':
      return core.notNull ? 'anything but null' : 'anything'
    case 'struct':
      return isOpen(core, 'input') && !core.rest ? 'map that may have other keys' : 'map'
    case 'dict':
      return core.lists === 'keep' || core.lists === 'asMap' ? 'map or list' : 'map'
    case 'list':
      return core.unique ? 'set' : 'list'
    default:
      return NAMES[core.kind]
  }
}

function ruleWords(rule: string): string {
  const [, pattern] = /^matches (.*)$/s.exec(rule) ?? []
  return pattern ? `matches ${code(pattern)}` : rule
}

const anyKey = (label: string) => (label ? `${label}.*` : '*')

function step(label: string, key: string): string {
  if (!/^[\p{L}\p{N}_$-]+$/u.test(key)) return `${label}[${JSON.stringify(key)}]`
  return label ? `${label}.${key}` : key
}

export class MarkdownWriter {
  readonly definitions = new Definitions((name) => name.replace(/\s+/g, ' ').trim() || 'Part')
  readonly #losses: Losses

  constructor(losses: Losses) {
    this.#losses = losses
  }

  /** The description of a schema, its type, and a table of all that it holds. */
  section(schema: Schema, path: Path): string[] {
    const { words, rows: rowsAt } = this.#describe(schema, path)
    const rows = rowsAt?.('') ?? []
    const description = plain(unwrap(schema).description ?? '')
    const type = words === 'map' && rows.length > 0 ? '' : `Type: ${words}.`
    return [description, type, rows.length > 0 ? table(HEADINGS, rows) : ''].filter(Boolean)
  }

  #describe(schema: Schema, path: Path): Option {
    const all = this.#options(schema, path)
    // Null is not listed for an optional value, since that is implied.
    const options =
      all.length > 1 && mayBeAbsent(schema, 'input') ? all.filter(({ words }) => words !== 'null') : all
    const holders = options.filter(({ rows }) => rows)
    const numbered = (text: string, option: Option) =>
      holders.length > 1 && option.rows ? `${text} (option ${holders.indexOf(option) + 1})`.trim() : text
    const words =
      [...new Set(options.map((option) => numbered(option.words, option)))].join(' or ') || 'nothing'
    const rows = (label: string) => holders.flatMap((option) => option.rows?.(numbered(label, option)) ?? [])
    return { words, rows: holders.length > 0 ? rows : undefined }
  }

  #rows(schema: Schema, { words, rows }: Option, label: string, required = ''): string[][] {
    const { description = '', default: value } = unwrap(schema)
    const fallback = value === undefined || value === null ? '' : code(valueText(value))
    return [[code(label), words, required, fallback, plain(description)], ...(rows?.(label) ?? [])]
  }

  #options(schema: Schema, path: Path): Option[] {
    const options = this.#ownOptions(schema, path)
    return addsNull(schema, 'input') ? [...options, { words: 'null' }] : options
  }

  #ownOptions(schema: Schema, path: Path): Option[] {
    switch (schema.kind) {
      case 'optional':
      case 'nullable':
      case 'default':
        return this.#options(schema.inner, path)
      case 'lazy':
        return [{ words: link(this.definitions.nameOf(schema, path)) }]
      case 'union':
        return schema.options.flatMap((option) => {
          const note = option.description ? ` (${plain(option.description)})` : ''
          return this.#options(option, path).map((one) =>
            one.words === 'null' ? one : { ...one, words: one.words + note },
          )
        })
      case 'refine':
      case 'transform':
      case 'custom':
        this.#losses.warn({ path, message: `The page cannot show ${callbackRule(schema)}.` })
        if (schema.kind === 'custom') return [{ words: plain(schema.name) }]
        return this.#options((schema.kind === 'transform' && schema.next) || schema.inner, path)
      default: {
        const { words, rows } = this.#inside(schema, path) ?? { words: '' }
        const rules = rulesOf(schema).map(ruleWords).join(', ')
        return [{ words: typeWords(schema) + (rules && ` (${rules})`) + words, rows }]
      }
    }
  }

  #inside(core: Core, path: Path): Option | undefined {
    if (core.kind === 'list') return this.#items(core.items, path, (label) => `${label}[]`)
    if (core.kind === 'dict') return this.#items(core.values, path, anyKey)
    if (core.kind !== 'struct') return undefined
    const { fields, rest } = core
    const rowsOf = (schema: Schema, key: string, label: string, required?: string) =>
      this.#rows(schema, this.#describe(schema, [...path, key]), label, required)
    const rows = (label: string) => [
      ...Object.entries(fields).flatMap(([key, field]) =>
        rowsOf(field, key, step(label, key), mayBeAbsent(field, 'input') ? 'no' : 'yes'),
      ),
      ...(rest ? rowsOf(rest.values, ANY_KEY, anyKey(label)) : []),
    ]
    return { words: '', rows }
  }

  /** Items get a row of their own only where there is more to say than their type. */
  #items(schema: Schema, path: Path, labelOf: (label: string) => string): Option {
    const item = this.#describe(schema, [...path, ANY_KEY])
    const { words, rows } = item
    const { description, default: value } = unwrap(schema)
    if (description || value !== undefined)
      return { words: '', rows: (label) => this.#rows(schema, item, labelOf(label)) }
    return {
      words: words.includes(' or ') ? ` of (${words})` : ` of ${words}`,
      rows: rows && ((label) => rows(labelOf(label))),
    }
  }
}
