const TOKEN =
  /(\s*)(?:(--[^\n]*|\/\*.*?(?:\*\/|$))|('(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[(),]|(?:(?!--|\/\*)[^\s(),'"`[])+))/gsy

/**
 * The tokens of SQL that SQLite has accepted, each with the space before it, so that joining them gives the
 * same statement. Comments are left out, and whatever stands in brackets is one token.
 */
export function tokenize(sql: string): string[] {
  const tokens: string[] = []
  let depth = 0
  let afterComment = false
  for (const [, space, comment, text] of sql.matchAll(TOKEN)) {
    const token = (space || (afterComment ? ' ' : '')) + text
    afterComment = comment !== undefined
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

/** The name that a token spells, in any of SQLite's four kinds of quotes, or in none. */
export function nameOf(token = ''): string {
  const text = token.trim()
  const [quote = ''] = text
  if (quote === '[') return text.slice(1, -1)
  return `"'\``.includes(quote) ? text.slice(1, -1).replaceAll(quote + quote, quote) : text
}
