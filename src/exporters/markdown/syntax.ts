const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' }

/** Text on one line that shows as it is: in a table, a heading or a paragraph. */
export function plain(text: string): string {
  return text
    .trim()
    .replace(/[<>&]/g, (mark) => ENTITIES[mark] ?? mark)
    .replace(/[\\`*[\]|~#$]|(?<![a-zA-Z\d])_|_(?![a-zA-Z\d])|^[-+=]|(?<=^\d+)[.)]/g, '\\$&')
    .replace(/\r\n|[\r\n\u2028\u2029]/g, '<br>')
}

/** Renderers differ on backticks and bars in a code span of a table, so such text is written plain. */
export function code(text: string): string {
  return /[`|<\r\n\u2028\u2029]|^\s|\s$|^$/.test(text) ? plain(text) : `\`${text}\``
}

export function link(heading: string): string {
  const anchor = heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-')
  // Some renderers undo the escape of a bracket inside a link.
  const text = plain(heading).replaceAll('\\[', '&#91;').replaceAll('\\]', '&#93;')
  return `[${text}](#${anchor})`
}

/** Leaves out the columns that are empty. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const filled = headings.map((_, column) => rows.some((row) => row[column]))
  const line = (cells: readonly string[]) => `| ${cells.filter((_, column) => filled[column]).join(' | ')} |`
  return [headings, headings.map(() => '---'), ...rows].map(line).join('\n')
}
