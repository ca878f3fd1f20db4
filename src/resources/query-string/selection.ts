import { FIELD_TYPES } from '../../model/field-types.ts'
import type { Limits } from '../../model/limits.ts'
import type { Resource } from '../../model/model.ts'
import { badParameter } from '../../pipeline/errors.ts'
import type { Sort } from '../../query/query.ts'
import { Fault, quote } from '../../schema/issues.ts'
import { addFilter, countComparisons, emptyFilter, type Filter } from './filters.ts'
import type { Reading } from './names.ts'
import { namesOf, splitList, unknownName } from './names.ts'
import { readFlag, readText } from './values.ts'
import { addField, addInclude, type View, wholeView } from './view.ts'

/** What a query string asks for. */
export interface Selection {
  readonly view: View
  readonly filter: Filter
  q?: string
  sort?: Sort[]
  limit?: number
  offset?: number
  after?: string
  count?: boolean
}

export const DEFAULT_PAGE_ROWS = 50
const MAX_COMPARISONS = 100

export const PARAMETERS = {
  list: ['q', 'sort', 'limit', 'offset', 'after', 'count', 'fields', 'include'],
  row: ['fields', 'include'],
  none: [],
} satisfies Record<string, string[]>

function readSort(resource: Resource, text: string, { visibility }: Reading): Sort {
  // A plus sign that was not percent-encoded arrives as a space.
  const name = visibility.field(resource, text) ? text : text.replace(/^[-+ ]/, '')
  const field = visibility.field(resource, name)
  if (!field) throw unknownName('sort', 'field', name, namesOf(visibility.fields(resource)))
  if (!FIELD_TYPES[field.type].sortable) throw badParameter('sort', `The field ${quote(name)} has no order.`)
  return { field: name, direction: name !== text && text.startsWith('-') ? 'desc' : 'asc' }
}

function readCount(parameter: string, text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text)
  throw badParameter(parameter, 'Expected a whole number, 0 or more.')
}

function orThrow<Value>(parameter: string, value: Value | Fault): Value {
  if (value instanceof Fault) throw badParameter(parameter, value.message, value.hint)
  return value
}

function readSingle(selection: Selection, parameter: string, texts: string[], limits: Limits): void {
  const [text = ''] = texts
  if (texts.length > 1) throw badParameter(parameter, 'This parameter is given more than once.', 'Keep one.')
  if (parameter === 'q') selection.q = orThrow(parameter, readText(text))
  else if (parameter === 'count') selection.count = orThrow(parameter, readFlag(text))
  else if (parameter === 'after') selection.after = text
  else if (parameter === 'offset') selection.offset = readCount(parameter, text)
  else {
    selection.limit = readCount(parameter, text)
    if (selection.limit <= limits.pageRows) return
    const message = `A page has at most ${limits.pageRows} rows (limits.pageRows).`
    throw badParameter(parameter, message, 'Follow next for more.', 'limit_exceeded')
  }
}

/** Reads a query string. Only a list takes filters. */
export function readSelection(
  resource: Resource,
  query: URLSearchParams,
  kind: keyof typeof PARAMETERS,
  reading: Reading,
): Selection {
  const byName = new Map<string, string[]>()
  for (const [name, value] of query) byName.get(name)?.push(value) ?? byName.set(name, [value])
  const listed = (name: string) =>
    byName.get(name)?.flatMap((text) => (text === '' ? [] : splitList(text))) ?? []

  const others: readonly string[] = PARAMETERS[kind]
  const selection: Selection = { view: wholeView(), filter: emptyFilter() }
  for (const entry of byName) {
    const [name, texts] = entry
    if (!others.includes(name)) {
      if (kind !== 'list') throw unknownName(name, 'parameter', name, others)
      addFilter(selection.filter, entry, { resource, reading, others })
    } else if (name === 'sort') selection.sort = listed(name).map((text) => readSort(resource, text, reading))
    else if (name !== 'fields' && name !== 'include') readSingle(selection, name, texts, reading.limits)
    if (countComparisons(selection.filter) > MAX_COMPARISONS) {
      throw badParameter(name, `A query has at most ${MAX_COMPARISONS} filters.`, undefined, 'limit_exceeded')
    }
  }
  for (const path of listed('include')) addInclude(selection.view, resource, path, reading)
  for (const path of listed('fields')) addField(selection.view, resource, path, reading)
  return selection
}
