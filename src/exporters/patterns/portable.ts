import { otherCases } from '../../notations/letter-case.ts'
import { type Alternatives, allTerms, parsePattern, type Term, writePattern } from './parse.ts'

const LINE_BREAKS = '\\n\\r\\u2028\\u2029'
const ASTRAL = '[^\\u0000-\\uFFFF]'

export interface PortablePattern {
  /** Needs the flag `u` and no other, as JSON Schema reads it. Missing where there is no such pattern. */
  readonly source?: string
  /** The part of the rule that `source` leaves out. */
  readonly lost?: string
}

function ignoringCase(source: string, unicode: boolean): string {
  if (source === '.' || /^\\[dDsSW]$/.test(source)) return source
  const [, negation = '', members = source === '-' ? '\\-' : source] = /^\[(\^?)(.*)\]$/su.exec(source) ?? []
  const safe = members.replace(/^\^/, '\\^').replace(/^-/, '\\-')
  const others = otherCases(safe, unicode)
  return others ? `[${negation}${others}${safe}]` : source
}

function withoutFlags({ kind, source }: Term, pattern: RegExp): string {
  if (pattern.multiline && source === '^') return `(?<=^|[${LINE_BREAKS}])`
  if (pattern.multiline && source === '$') return `(?=$|[${LINE_BREAKS}])`
  if (pattern.dotAll && source === '.') return '[\\s\\S]'
  return pattern.ignoreCase && kind === 'character' ? ignoringCase(source, isUnicode(pattern)) : source
}

const isUnicode = ({ flags }: RegExp) => /[uv]/.test(flags)

/** Without the flag `u`, an emoji counts as two characters, which matters if the pattern counts characters. */
function countsSurrogates({ kind, source, quantifier }: Term): boolean {
  if (kind !== 'character') return false
  if (/\\u[dD][89a-fA-F]|[^\0-\uffff]/u.test(source)) return true
  return !/^[*+]/.test(quantifier) && new RegExp(source, 'u').test('\ud83d')
}

/** An equivalent pattern that needs no flags or, if there is none, a looser one. */
export function portablePattern(pattern: RegExp): PortablePattern {
  const options = parsePattern(pattern)
  const terms = allTerms(options ?? [])
  if (!options || (pattern.ignoreCase && terms.some(({ kind }) => kind === 'reference'))) {
    return { lost: `the pattern ${pattern}` }
  }
  const source = writePattern(options, (term) => withoutFlags(term, pattern))
  if (isUnicode(pattern) || !terms.some(countsSurrogates)) return { source }
  return {
    source: `${source}|${ASTRAL}`,
    lost: `the pattern ${pattern} on text with emoji or other characters past U+FFFF, as it lacks the flag u`,
  }
}

function fitsNumbers(options: Alternatives, flags: string): boolean {
  const fits = (term: Term) => {
    if (/^(?:[*?]|\{0)/.test(term.quantifier)) return true
    if (term.kind === 'group') return /^\(\?<?!/.test(term.source) || fitsNumbers(term.options, flags)
    return term.kind !== 'character' || new RegExp(term.source, flags).test('0123456789.+-e')
  }
  return options.some((terms) => terms.every(fits))
}

/** False if the pattern requires a character that no number is written with. */
export function mayMatchNumber(pattern: RegExp): boolean {
  const options = parsePattern(pattern)
  return !options || fitsNumbers(options, pattern.ignoreCase ? 'iu' : 'u')
}
