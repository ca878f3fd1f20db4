import type { Event } from 'js-yaml'
import type { Budget } from '../budget.ts'
import { type FormatError, faultAt, tooDeep } from '../error.ts'
import { jsYaml } from '../library.ts'
import { Lines } from '../position.ts'
import { lastMisplacedSpace, spaceHint, UNUSUAL_SPACES } from '../spaces.ts'
import { bracketPaddings, PaddedText } from './brackets.ts'

/** Where the parser stopped, and why. */
interface Stop {
  readonly reason: string
  readonly offset: number
}

type Parse = (text: string) => Event[] | Stop

/** Padding may make a text this many times as long, so that a few deep lines cannot fill the memory. */
const MAX_GROWTH = 8

function hintFor(reason: string, line: string): string | undefined {
  if (/^ *\t/.test(line)) return 'Indent with spaces, not tabs.'
  if (/[[{].*\$\{/.test(line)) return 'Inside [ ] or { }, put a value with ${…} in quotes.'
  if (/escape|hexadecimal/.test(reason)) return 'Use single quotes around text with backslashes.'
  if (/: +[@`%]/.test(line)) return 'Put a value that starts with @, ` or % in quotes.'
  if (/: +[^\s"'[{#][^#]*:\s*(?:$|\s#|[,\]}])/.test(line)) return 'Put a value that ends in ":" in quotes.'
  if (/: +[^\s"'[{].*: /.test(line)) return 'Put a value that holds ": " in quotes.'
  if (/deficient/.test(reason))
    return 'Close any quote or bracket above, or indent this line more than its key.'
  if (/indentation/.test(reason))
    return 'Line it up with its neighbours, and close any quote or bracket above.'
  return undefined
}

/**
 * js-yaml keeps every event, and has no option that limits their number. It does compare `maxDepth` once for
 * each node, so an object that counts those comparisons can stop it before the memory is full. That is not
 * part of its interface, so package.json pins the version, and a test fails if this stops working.
 */
function createParse(maxDepth: number, budget: Budget | undefined): Parse {
  const { parseEvents, YAMLException } = jsYaml()
  let charged = 0
  return (text) => {
    const spot = { text, offset: 0 }
    let nodes = 0
    const charge = () => {
      // A node counts twice, since the parser may add an empty key or value to it. A second parse is free.
      if (++nodes > charged) budget?.spend(2, spot)
      charged = Math.max(charged, nodes)
      return maxDepth
    }
    const counter = { valueOf: charge, toString: () => String(maxDepth) } as unknown as number
    try {
      return parseEvents(text, { maxDepth: budget ? counter : maxDepth })
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error
      return { reason: error.reason, offset: Math.min(error.mark?.position ?? 0, text.length) }
    }
  }
}

/** Also accepts a closing bracket that is not indented more than its key. */
function parseLeniently(text: string, parse: Parse): Event[] | Stop {
  const strict = parse(text)
  if (Array.isArray(strict) || !strict.reason.includes('deficient')) return strict
  const paddings = bracketPaddings(text)
  const added = paddings.reduce((sum, { width }) => sum + width, 0)
  if (added === 0 || added > MAX_GROWTH * text.length) return strict
  let padded = new PaddedText(text, paddings)
  let result = parse(padded.text)
  const needed = Array.isArray(result) ? padded.outsideScalars(result) : paddings
  if (needed.length < paddings.length) {
    padded = new PaddedText(text, needed)
    result = parse(padded.text)
  }
  return Array.isArray(result)
    ? padded.restore(result)
    : { ...result, offset: padded.originalOffset(result.offset) }
}

function syntaxError(text: string, { reason, offset }: Stop, parse: Parse): FormatError {
  const lines = new Lines(text)
  const { line } = lines.positionAt(offset)
  const written = lines.textOf(line).slice(0, 200)
  // The parser takes an unusual space for text, and often stops only on a later line.
  const space = lastMisplacedSpace(text.slice(0, lines.startOf(line + 1)))
  const retried = space === -1 ? undefined : parseLeniently(text.replace(UNUSUAL_SPACES, ' '), parse)
  if (retried && (Array.isArray(retried) || retried.offset > offset)) {
    return faultAt({ text, offset: space }, 'this is not a plain space', {
      hint: spaceHint(text.charAt(space)),
    })
  }
  return faultAt({ text, offset }, reason, { hint: hintFor(reason, written) ?? spaceHint(written) })
}

/** The events of a YAML text. Throws a `FormatError`. */
export function parseEvents(text: string, maxDepth: number, budget?: Budget): Event[] {
  // The parser counts scalars and possible keys as levels. The exact limit is enforced when values are built.
  const parse = createParse(maxDepth + 2, budget)
  const result = parseLeniently(text, parse)
  if (Array.isArray(result)) return result
  if (result.reason.includes('maxDepth')) throw tooDeep({ text, offset: result.offset }, maxDepth)
  throw syntaxError(text, result, parse)
}
