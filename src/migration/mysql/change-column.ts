import { BOOKKEEPING_PREFIX } from '../../model/names.ts'
import type { Column } from '../../stores/sql/catalog.ts'
import type { Session } from '../../stores/sql/session.ts'
import type { ColumnChange } from '../steps.ts'
import { commentSql, typeSql } from './definitions.ts'
import { syntax } from './syntax.ts'

const { quote } = syntax
const SCRATCH = `${BOOKKEEPING_PREFIX}default`

/** Removes the first run of words that starts with `start` and has `more` further words, and gives it. */
function take(words: string[], start: string, more = 0): string[] {
  const sought = start.split(' ')
  const at = words.findIndex((_, from) => sought.every((word, offset) => words[from + offset] === word))
  return at < 0 ? [] : words.splice(at, sought.length + more)
}

const isString = ({ baseType }: Column) => /char|text|binary|blob/.test(baseType)

/** The whole definition of a changed column. `current` is its definition now, of which all else is kept. */
export async function changedColumnSql(
  session: Session,
  table: string,
  { from, to, retype }: ColumnChange,
  current: readonly string[],
): Promise<string> {
  const [baseType, ...words] = current
  const sign = [...take(words, 'unsigned'), ...take(words, 'zerofill')]
  const compressed = take(words, words.find((word) => /^\/\*.* COMPRESSED\b/.test(word)) ?? 'COMPRESSED')
  const collation = [...take(words, 'CHARACTER SET', 1), ...take(words, 'COLLATE', 1)]
  const [, oldDefault] = take(words, 'DEFAULT', 1)
  for (const replaced of ['NOT NULL', 'NULL', 'AUTO_INCREMENT']) take(words, replaced)
  if (retype) {
    take(words, 'COMMENT', 1)
    if (to.storage !== 'datetime') take(words, 'ON UPDATE', 1)
    // This check is what MariaDB's json type consists of.
    if (from.storage === 'json') take(words, 'CHECK', 1)
  }

  let value = to.default
  if (from.default === to.default && oldDefault !== undefined && oldDefault !== 'NULL') {
    value = await exactDefault(session, table, from.name, oldDefault)
    // MySQL takes a default for long text only as an expression.
    if (retype && /text|blob/.test(to.baseType) && !value.startsWith('(')) value = `(${value})`
  }
  const type = retype
    ? [typeSql(to, isString(to) ? compressed[0] : undefined)]
    : [baseType, ...sign, ...compressed, ...collation]
  return [
    quote(to.name),
    ...type,
    // The expression of a generated column has to follow its type, and MariaDB takes no NULL there.
    ...take(words, 'GENERATED ALWAYS AS', 2),
    to.nullable ? to.generated !== 'computed' && 'NULL' : 'NOT NULL',
    value !== undefined && `DEFAULT ${value}`,
    to.generated === 'counter' && 'AUTO_INCREMENT',
    retype && commentSql(to),
    ...words,
  ]
    .filter(Boolean)
    .join(' ')
}

/** MariaDB shows an emoji or a byte in a default as a question mark. A new row of a copy has the real value. */
async function exactDefault(session: Session, table: string, column: string, shown: string): Promise<string> {
  if (!shown.startsWith("'") || !/[?\ufffd]/.test(shown)) return shown
  await session.query(
    `CREATE TEMPORARY TABLE ${SCRATCH} SELECT ${quote(column)} FROM ${quote(table)} LIMIT 0`,
  )
  await session.query(`INSERT INTO ${SCRATCH} () VALUES ()`)
  const [row] = await session.query(`SELECT HEX(${quote(column)}) AS bytes FROM ${SCRATCH}`)
  await session.query(`DROP TEMPORARY TABLE ${SCRATCH}`)
  return `X'${row?.bytes}'`
}
