import { foldName } from '../names.ts'

/** A constraint as it is written, of a column or of the table. */
export interface Clause {
  /** Its first word, apart from any name: `PRIMARY`, `NOT`, `DEFAULT`, `REFERENCES`, `FOREIGN`, … */
  readonly kind: string
  readonly sql: string
  /** For a constraint of the table: the columns that it lists, with their case folded. */
  readonly columns?: readonly string[]
  /** The comments that follow a constraint of the table, with the space before each. */
  readonly comments?: string
}

export interface ColumnDefinition {
  readonly name: string
  type: string
  clauses: Clause[]
  /** The comments in and after it, with the space before each. */
  readonly comments?: string
}

/**
 * A CREATE TABLE statement, taken apart just far enough to edit it. SQLite tells a table's checks and
 * collations in no other way, and a rebuilt table must keep them.
 */
export interface TableDefinition {
  columns: ColumnDefinition[]
  constraints: Clause[]
  /** `STRICT`, `WITHOUT ROWID`. */
  options: string
  /** The comments before the first column. */
  readonly comments?: string
}

const OF_TABLE = ['CONSTRAINT', 'PRIMARY', 'UNIQUE', 'CHECK', 'FOREIGN']
const OF_COLUMN = [
  'CONSTRAINT',
  'PRIMARY',
  'UNIQUE',
  'CHECK',
  'NOT',
  'NULL',
  'DEFAULT',
  'COLLATE',
  'REFERENCES',
  'GENERATED',
  'AS',
]
/** After these, a word that could start a constraint is part of the one before. */
const CONTINUED = ['SET', 'NOT', 'DEFAULT', 'ALWAYS']

export function parseTable(sql: string): TableDefinition {
  const tokens = tokenize(sql)
  const body = tokens.findIndex(isBracket)
  const [header, ...comments] = commentsOf(tokens[body] ?? '()')
  const options = tokens.slice(body + 1).join('')
  const table: TableDefinition = { columns: [], constraints: [], options, comments: header }
  for (const [place, item] of itemsOf(tokens[body] ?? '()').entries()) {
    if (OF_TABLE.includes(keyword(item[0]))) {
      const clauses = split(item, OF_TABLE).slice(1).map(tableClause)
      table.constraints.push(...clauses.slice(0, -1), {
        ...(clauses.at(-1) as Clause),
        comments: comments[place],
      })
    } else {
      const [type = [], ...clauses] = split(item.slice(1), OF_COLUMN)
      const column = { name: nameOf(item[0]), type: type.join('').trim(), clauses: clauses.map(clause) }
      table.columns.push({ ...column, comments: comments[place] })
    }
  }
  return table
}

const isComment = (token: string) => /^\s*(?:--|\/\*)/.test(token)

/** The comments before the first item of a list in brackets, and then those from the start of each item on. */
function commentsOf(bracket: string): string[] {
  const comments = ['']
  let startsItem = true
  for (const token of tokenize(bracket.trim().slice(1, -1), { keepComments: true })) {
    if (isComment(token)) {
      const before = comments.pop() ?? ''
      // A comment that ran to the end of its line must not swallow the next.
      comments.push(before + (/--.*$/.test(before) && !/^\s*\n/.test(token) ? '\n' : '') + token)
      continue
    }
    if (startsItem) comments.push('')
    startsItem = token.trim() === ','
  }
  return comments
}

/** The tokens before the first constraint, then those of each constraint. */
function split(tokens: readonly string[], starters: readonly string[]): string[][] {
  const parts: string[][] = [[]]
  for (const [place, token] of tokens.entries()) {
    const [beforeLast, last, next] = [-2, -1, 1].map((offset) => keyword(tokens[place + offset]))
    const continues =
      beforeLast === 'CONSTRAINT' ||
      (keyword(token) === 'NOT' && next === 'DEFERRABLE') ||
      (CONTINUED.includes(last ?? '') && beforeLast !== 'SET')
    if (starters.includes(keyword(token)) && !continues) parts.push([token])
    else parts.at(-1)?.push(token)
  }
  return parts
}

function clause(tokens: readonly string[]): Clause {
  return { kind: keyword(tokens[keyword(tokens[0]) === 'CONSTRAINT' ? 2 : 0]), sql: tokens.join('').trim() }
}

function tableClause(tokens: readonly string[]): Clause {
  const columns = itemsOf(tokens.find(isBracket) ?? '()').map(([name]) => foldName(nameOf(name)))
  return { ...clause(tokens), columns }
}

const TOKEN =
  /(\s*)(?:(--[^\n]*|\/\*.*?(?:\*\/|$))|('(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[(),]|(?:(?!--|\/\*)[^\s(),'"`[])+))/gsy

/**
 * The tokens of SQL that SQLite has accepted, each with the space before it, so that joining them gives the
 * same statement. Whatever stands in brackets is one token. Other comments are left out, unless asked for.
 */
export function tokenize(sql: string, { keepComments = false } = {}): string[] {
  const tokens: string[] = []
  let depth = 0
  let afterComment = false
  for (const [, space, comment, text] of sql.matchAll(TOKEN)) {
    const token = (space || (afterComment ? ' ' : '')) + (text ?? comment)
    afterComment = comment !== undefined && depth === 0 && !keepComments
    if (afterComment) continue
    tokens.push(depth > 0 ? tokens.pop() + token : token)
    if (text === '(') depth++
    if (text === ')') depth--
  }
  return tokens
}

export const isBracket = (token: string) => token.trimStart().startsWith('(')

/** The tokens of each item of a list in brackets. */
export function itemsOf(bracket: string): string[][] {
  const items: string[][] = [[]]
  for (const token of tokenize(bracket.trim().slice(1, -1))) {
    if (token.trim() === ',') items.push([])
    else items.at(-1)?.push(token)
  }
  return items
}

export const keyword = (token = '') => token.trim().toUpperCase()

/** The name in a token, in any of SQLite's four kinds of quotes, or in none. */
export function nameOf(token = ''): string {
  const text = token.trim()
  const [quote = ''] = text
  if (quote === '[') return text.slice(1, -1)
  return `"'\``.includes(quote) ? text.slice(1, -1).replaceAll(quote + quote, quote) : text
}
