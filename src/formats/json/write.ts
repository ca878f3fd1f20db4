/** `JSON.stringify`, but a bigint is written as its digits, and nothing at all as `null`. */
export function writeJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, undefined, indent) ?? 'null'
  } catch {
    // The marker is random, so no user text is mistaken for a bigint. Any other cause of the error throws
    // again.
    const mark = crypto.randomUUID()
    const marked = JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? mark + item : item), indent)
    return marked.replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1')
  }
}

/** Writes the `characters` in the strings of a JSON text as escapes. */
export function escapeInJson(text: string, characters: RegExp): string {
  return text.replace(characters, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`)
}
