/** A part of a JavaScript pattern. Its `source` is legal under the flag `u`. */
export type Term = { readonly quantifier: string } & (
  | { readonly kind: 'character' | 'assertion' | 'reference'; readonly source: string }
  | { readonly kind: 'group'; readonly source: string; readonly options: Alternatives }
)

export type Alternatives = readonly (readonly Term[])[]

const escapes = (unicode: boolean) =>
  String.raw`${unicode ? String.raw`\\[pPu]\{[^}]*\}|\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|` : ''}\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\c[a-zA-Z]|\\[^]`

const tokens = (unicode: boolean) =>
  new RegExp(
    String.raw`(\((?:\?(?:<?[=!]|<[^>]+>|[a-z-]*:))?|\\k<[^>]+>|\\\d+|${escapes(unicode)}|\[(?:\\[^]|[^\]\\])*\]|[^])((?:[*+?]|\{\d+(?:,\d*)?\})\??)?`,
    'gu',
  )

/** Without the flag `u`, JavaScript forgives stray brackets and needless backslashes. */
function strictSpelling(token: string): string {
  if (/^[\]{}]$/.test(token)) return `\\${token}`
  const inClass = token.startsWith('[')
  const strict = token.replace(new RegExp(escapes(false), 'g'), (sequence) => {
    const needed = sequence.length > 2 || /[\dbBcdDfnrsStvwW^$\\.*+?()[\]{}|/]/.test(sequence.charAt(1))
    return needed || (inClass && sequence === '\\-') ? sequence : sequence.slice(1)
  })
  if (!inClass) return strict
  return strict.replace(/-\\[dDsSwW]-?|\\[dDsSwW]-|\\./g, (part) =>
    part.length > 2 ? part.replaceAll('-', '\\-') : part,
  )
}

function kindOf(token: string): 'character' | 'assertion' | 'reference' {
  if (/^(?:[$^]|\\[bB])$/.test(token)) return 'assertion'
  return /^\\(?:[1-9]|k<)/.test(token) ? 'reference' : 'character'
}

function split({ source, unicode }: RegExp): Alternatives {
  let options: Term[][] = [[]]
  const open: { source: string; outer: Term[][] }[] = []
  for (const [, token = '', quantifier = ''] of source.matchAll(tokens(unicode))) {
    if (token === '|') {
      options.push([])
    } else if (token.startsWith('(')) {
      open.push({ source: token, outer: options })
      options = [[]]
    } else if (token === ')') {
      const { source = '', outer = [] } = open.pop() ?? {}
      outer.at(-1)?.push({ kind: 'group', source, options, quantifier })
      options = outer
    } else {
      const kind = kindOf(token)
      const source = unicode || kind !== 'character' ? token : strictSpelling(token)
      options.at(-1)?.push({ kind, source, quantifier })
    }
  }
  return options
}

export function writePattern(options: Alternatives, write = (term: Term) => term.source): string {
  const whole = (term: Term) =>
    (term.kind === 'group' ? `${term.source}${writePattern(term.options, write)})` : write(term)) +
    term.quantifier
  return options.map((terms) => terms.map(whole).join('')).join('|')
}

export function allTerms(options: Alternatives): Term[] {
  return options
    .flat()
    .flatMap((term) => (term.kind === 'group' ? [term, ...allTerms(term.options)] : [term]))
}

/** Gives nothing for a pattern that has no meaning under the flag `u`, or that sets flags inside itself. */
export function parsePattern(pattern: RegExp): Alternatives | undefined {
  if (pattern.flags.includes('v') && /\[[^\]]*(?:\[|--|&&|\\q)/.test(pattern.source)) return undefined
  try {
    const options = split(pattern.flags.includes('v') ? new RegExp(pattern.source, 'u') : pattern)
    new RegExp(writePattern(options), 'u')
    return allTerms(options).some(({ source }) => /^\(\?[a-z-]/.test(source)) ? undefined : options
  } catch {
    return undefined
  }
}
