import type { Session } from '../../stores/sql/session.ts'
import { foldName } from '../names.ts'
import { syntax } from './syntax.ts'

/**
 * A table as SHOW CREATE TABLE writes it. MySQL forgets whatever a change of a column does not repeat, and
 * information_schema does not tell all of that.
 */
export interface TableDefinition {
  /** The words that follow each column's name, by that name with its case folded. */
  readonly columns: ReadonlyMap<string, readonly string[]>
  /** The words of each index, by name. That of the primary key is `PRIMARY`. */
  readonly indexes: ReadonlyMap<string, readonly string[]>
  /** The words of each check that belongs to the table, by name. */
  readonly checks: ReadonlyMap<string, readonly string[]>
}

const TOKEN = /'(?:[^'\\]|\\.|'')*'|`(?:[^`]|``)*`|\/\*.*?\*\/|./gs

/** Splits a line at the spaces that are outside quotes, brackets and version comments. */
function wordsOf(line: string): string[] {
  const words = ['']
  let depth = 0
  for (const [token] of line.trim().replace(/,$/, '').matchAll(TOKEN)) {
    if (token === '(') depth++
    if (token === ')') depth--
    if (token === ' ' && depth === 0) words.push('')
    else words[words.length - 1] += token
  }
  return words.filter(Boolean)
}

const unquoted = (word = '') => word.slice(1, -1).replaceAll('``', '`')

export async function readDefinition(session: Session, table: string): Promise<TableDefinition> {
  const [row] = await session.query(`SHOW CREATE TABLE ${syntax.quote(table)}`)
  const definition = { columns: new Map(), indexes: new Map(), checks: new Map() }
  // Each column, index and constraint has a line of its own, and line breaks in text are escaped.
  for (const words of String(row?.['Create Table']).split('\n').slice(1).map(wordsOf)) {
    const [first = '', second, third] = words
    if (first.startsWith('`')) definition.columns.set(foldName(unquoted(first)), words.slice(1))
    else if (first === 'PRIMARY') definition.indexes.set(first, words)
    else if (first === 'KEY' || second === 'KEY') {
      definition.indexes.set(unquoted(first === 'KEY' ? second : third), words)
    } else if (first === 'CONSTRAINT' && third === 'CHECK') definition.checks.set(unquoted(second), words)
  }
  return definition
}
