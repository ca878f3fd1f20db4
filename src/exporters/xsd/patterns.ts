import { type Alternatives, parsePattern, type Term, writePattern } from '../patterns/parse.ts'
import { isXmlText } from './markup.ts'

const ANY = '[\\s\\S]'
const LAST_CODE = 0x10ffff
const MAX_WRITTEN_OUT = 2000
const SPECIAL = /[\t\n\r\\[\]^-]/
const NAMED: Record<string, string> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' }
const PCRE_END = '(?=\\n?$)'
const classes = new Map<string, string | undefined>()

const isUnwritable = (code: number) => !isXmlText(String.fromCodePoint(code))

/** The runs of characters that match. XSD's `\d`, `\w`, `\s` and `.` are not JavaScript's, so each is tried. */
function runsOf(source: string): [number, number][] {
  const pattern = new RegExp(`^${source}$`, 'u')
  // A class that does not name high code points matches either all of them or none, so they need not all be
  // tried.
  const last = /\\[pPu]|[^ -~]/.test(source) ? LAST_CODE : /\\[sSx]|^\.$/.test(source) ? 0xff00 : 0x80
  const runs: [number, number][] = []
  for (let code = 9; code <= last; code++) {
    const character = String.fromCodePoint(code)
    if (!pattern.test(character) || ((code < 32 || (code >= 0xd800 && code <= 0xffff)) && isUnwritable(code)))
      continue
    const run = runs.at(-1)
    const end = code === last ? LAST_CODE : code
    // Some validators misread a range that starts or ends with an escape.
    const joins = run?.[1] === code - 1 && !(code < 128 && SPECIAL.test(String.fromCharCode(code - 1, code)))
    if (run && joins) run[1] = end
    else runs.push([code, end])
  }
  return runs
}

function writeClass(source: string): string | undefined {
  const spell = (code: number) =>
    String.fromCodePoint(code).replace(SPECIAL, (mark) => NAMED[mark] ?? `\\${mark}`)
  const runs = runsOf(source).map(([from, to]) => (from === to ? spell(from) : `${spell(from)}-${spell(to)}`))
  return runs.length > 0 ? `[${runs.join('')}]` : undefined
}

function character(source: string): string | undefined {
  if (source === ANY || /^(?:[\p{L}\p{N} !"#%&',:;<=>@_`~/-]|\\[.*+?(){}|[\]\\])$/u.test(source))
    return source
  if (!classes.has(source)) classes.set(source, writeClass(source))
  return classes.get(source)
}

/** Whether any text may come before, and after. */
interface Edges {
  readonly start: boolean
  readonly end: boolean
}

const isPlainGroup = (term: Term): term is Term & { kind: 'group' } =>
  term.kind === 'group' && !/^\(\?<?[=!]/.test(term.source)

/** libxml2 miscounts the repeats of a group, so a few of them are written out. */
function repeated(atom: string, quantifier: string): string {
  const [, min, comma, max = ''] = /^\{(\d+)(,?)(\d*)\}$/.exec(quantifier) ?? []
  const most = Number(max || min)
  if (!atom.startsWith('(') || !(most * atom.length <= MAX_WRITTEN_OUT)) return atom + quantifier
  return atom.repeat(Number(min)) + (comma && !max ? `${atom}*` : `${atom}?`.repeat(most - Number(min)))
}

function sequence(terms: readonly Term[], edges: Edges): string | undefined {
  const [first] = terms
  if (edges.start && first?.source === '^') return sequence(terms.slice(1), { ...edges, start: false })
  const ending = edges.end ? writePattern([terms.slice(-1)]) : undefined
  if (ending === '$' || ending === PCRE_END) {
    const body = sequence(terms.slice(0, -1), { ...edges, end: false })
    return body === undefined || ending === '$' ? body : `${body}\\n?`
  }
  if (terms.length === 1 && first && isPlainGroup(first) && !first.quantifier)
    return group(first.options, edges)
  const parts = terms.map((term) => {
    const inner = { start: false, end: false }
    const atom = isPlainGroup(term)
      ? group(term.options, inner)
      : term.kind === 'character'
        ? character(term.source)
        : undefined
    return atom && repeated(atom, term.quantifier.replace(/(?<=.)\?$/, ''))
  })
  if (parts.includes(undefined)) return undefined
  return `${edges.start ? `${ANY}*` : ''}${parts.join('')}${edges.end ? `${ANY}*` : ''}`
}

function alternatives(options: Alternatives, edges: Edges): string[] | undefined {
  const parts = options.map((terms) => sequence(terms, edges))
  return parts.every((part) => part !== undefined) ? parts : undefined
}

function group(options: Alternatives, edges: Edges): string | undefined {
  const parts = alternatives(options, edges)
  return parts && `(${parts.join('|')})`
}

/**
 * Rewrites a pattern that is meant for the flag `u`, as a facet for each of its options. XSD matches the whole
 * text and has no anchors, lookaround or back references, so one of those in the middle gives nothing.
 */
export function xsdPatterns(source: string): string[] | undefined {
  const options = parsePattern(new RegExp(source, 'u'))
  return options && alternatives(options, { start: true, end: true })
}
