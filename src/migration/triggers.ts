/** `NEW.column :=` at the start of a statement or in MySQL's SET list, with the rest of that statement. */
const ASSIGNMENT =
  /(?:^|[;,]|\b(?:begin|then|else|loop|set)\b)\s*new\.["`]?([^\s"`:=;,()]+)["`]?\s*:?=(?=([^;]*))/gi
const SELECT_INTO = /\binto\s+(?:strict\s+)?new\.["`]?([^\s"`;,]+)/gi

/**
 * The columns that a trigger's source gives a value of their own, in lower case. This is a guess from its text.
 * A wrong guess only moves the check for a missing value from Kairos to the database.
 */
export function columnsSetBy(source: string): string[] {
  const code = source.toLowerCase().replace(/--.*|\/\*[\s\S]*?\*\//g, '')
  const assigned = Array.from(code.matchAll(ASSIGNMENT)).filter(([, column, value = '']) => {
    // `NEW.email := lower(NEW.email)` needs a value from the client.
    const isDerived = Array.from(value.matchAll(/new\.["`]?([^\s"`,()|:]+)/g)).some(
      ([, used]) => used === column,
    )
    return !isDerived || /\b(?:coalesce|ifnull|is null)\b/.test(value)
  })
  return [...assigned, ...code.matchAll(SELECT_INTO)].map(([, column]) => column as string)
}
