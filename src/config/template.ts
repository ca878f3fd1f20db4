/** The variables that `${NAME}` reads. */
export type Environment = Readonly<Record<string, string | undefined>>

export interface Expansion {
  readonly text: string
  /** False if the text had nothing but escapes. */
  readonly hasVariables: boolean
  /** The names and values of the variables that went into the text. */
  readonly used: ReadonlyMap<string, string>
  /** The variables that are not set and have no fallback. */
  readonly unset: readonly string[]
}

const TOKEN = /\$\$\{|\$\{(?:([A-Za-z_]\w*)(\}|:-))?|[{}]/g

/** Fills in `${NAME}` and `${NAME:-fallback}`. Returns undefined for a `${` that starts neither. */
export function expand(template: string, env: Environment): Expansion | undefined {
  const used = new Map<string, string>()
  const unset = new Set<string>()
  /** The open braces inside fallbacks. One that is not `literal` starts a fallback. */
  const open: { readonly literal: boolean; readonly wasSkipping: boolean }[] = []
  /** Inside a fallback that is not needed. */
  let skipping = false
  let hasVariables = false
  let text = ''
  let next = 0
  const write = (piece: string) => {
    if (!skipping) text += piece
  }

  for (const { index, 0: token, 1: name, 2: ending } of template.matchAll(TOKEN)) {
    write(template.slice(next, index))
    next = index + token.length
    if (token === '${') return undefined
    if (token === '}') {
      const closed = open.pop()
      if (closed?.literal !== false) write(token)
      skipping = closed?.wasSkipping ?? false
    } else if (name === undefined) {
      write(token === '{' ? '{' : '${')
      if (open.length > 0) open.push({ literal: true, wasSkipping: skipping })
    } else {
      hasVariables = true
      const value = Object.hasOwn(env, name) ? env[name] : undefined
      // As in a shell, a fallback also replaces an empty value.
      const isTaken = value !== undefined && (value !== '' || ending === '}')
      if (!skipping && isTaken) used.set(name, String(value))
      else if (!skipping && ending === '}') unset.add(name)
      if (isTaken) write(value)
      if (ending === '}') continue
      open.push({ literal: false, wasSkipping: skipping })
      skipping ||= isTaken
    }
  }
  if (open.length > 0) return undefined
  return { text: text + template.slice(next), hasVariables, used, unset: [...unset] }
}
