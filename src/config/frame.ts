import type { Lines, Position } from '../formats/position.ts'
import { printable } from './issue.ts'
import { afterKey, type Span, secretsIn, valueSpans } from './secrets.ts'

/** What the caller knows of the spot: that a secret starts there, or its key, or that it is no secret. */
export type Secrecy = 'value' | 'key' | 'line' | 'open' | undefined

const BEFORE = 70
const AFTER = 50
/** How far around the spot a long line is searched for secrets. */
const REACH = 20_000
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu

function hiddenSpans(line: string, spot: number, secrecy: Secrecy): Span[] {
  if (secrecy === 'open') return secretsIn(line).filter(([start, end]) => spot < start || spot >= end)
  if (secrecy === 'value') return [...secretsIn(line), ...valueSpans(line, spot, line.length)]
  return [...secretsIn(line), ...(secrecy ? afterKey(line, secrecy === 'key' ? spot : 0) : [])]
}

/** The line before the spot and from it on, with each span as three stars. */
function masked(line: string, spot: number, spans: Span[]): [before: string, after: string] {
  let shown = ''
  let mark = spot
  let next = 0
  for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
    if (end <= next) continue
    const from = Math.max(start, next)
    shown += line.slice(next, from)
    if (spot >= from) mark = shown.length + (spot < end ? 0 : 3 + spot - end)
    shown += '***'
    next = end
  }
  shown += line.slice(next)
  return [shown.slice(0, mark), shown.slice(mark)]
}

const tidy = (text: string) => printable(text.toWellFormed().replaceAll('\t', '  '))

/** The line of a fault with a mark below it. Its neighbours are not shown, for they may hold secrets. */
export function frameOf(lines: Lines, { line, column }: Position, secrecy: Secrecy): string | undefined {
  const skipped = Math.max(0, column - 1 - REACH)
  const text = lines.textOf(line).slice(skipped, column + REACH)
  if (text.trim() === '') return undefined
  const spot = column - 1 - skipped
  const [before, after] = masked(text, spot, hiddenSpans(text, spot, secrecy))
  const left = tidy(before.length > BEFORE ? `…${before.slice(-BEFORE)}` : before)
  const right = tidy(after.length > AFTER ? `${after.slice(0, AFTER)}…` : after)
  const width = [...left.replace(/\p{M}/gu, '').replace(WIDE, '  ')].length
  const gutter = ' '.repeat(String(line).length)
  return `  ${line} | ${(left + right).trimEnd()}\n  ${gutter} | ${' '.repeat(width)}^`
}
