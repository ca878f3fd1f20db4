import type { Lines, Position } from '../formats/position.ts'
import { printable } from './issue.ts'
import { afterKey, type Span, secretsIn, valueSpans } from './secrets.ts'

/** What the caller knows about the position: that a secret value, its key or its line is there, or no secret. */
export type Secrecy = 'value' | 'key' | 'line' | 'open' | undefined

const BEFORE = 70
const AFTER = 50
/** How many characters around the position are searched for secrets in a long line. */
const REACH = 20_000
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu

function hiddenSpans(line: string, at: number, secrecy: Secrecy): Span[] {
  if (secrecy === 'open') return secretsIn(line).filter(([start, end]) => at < start || at >= end)
  if (secrecy === 'value') return [...secretsIn(line), ...valueSpans(line, at, line.length)]
  return [...secretsIn(line), ...(secrecy ? afterKey(line, secrecy === 'key' ? at : 0) : [])]
}

/** The line, split at the position, with each span replaced by three stars. */
function masked(line: string, at: number, spans: Span[]): [before: string, after: string] {
  let shown = ''
  let mark = at
  let next = 0
  for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
    if (end <= next) continue
    const from = Math.max(start, next)
    shown += line.slice(next, from)
    if (at >= from) mark = shown.length + (at < end ? 0 : 3 + at - end)
    shown += '***'
    next = end
  }
  shown += line.slice(next)
  return [shown.slice(0, mark), shown.slice(mark)]
}

const displayable = (text: string) => printable(text.toWellFormed().replaceAll('\t', '  '))

/** The line of a fault with a caret below it. Other lines are not shown, because they may hold secrets. */
export function frameOf(lines: Lines, { line, column }: Position, secrecy: Secrecy): string | undefined {
  const skipped = Math.max(0, column - 1 - REACH)
  const text = lines.textOf(line).slice(skipped, column + REACH)
  if (text.trim() === '') return undefined
  const at = column - 1 - skipped
  const [before, after] = masked(text, at, hiddenSpans(text, at, secrecy))
  const left = displayable(before.length > BEFORE ? `…${before.slice(-BEFORE)}` : before)
  const right = displayable(after.length > AFTER ? `${after.slice(0, AFTER)}…` : after)
  const width = [...left.replace(/\p{M}/gu, '').replace(WIDE, '  ')].length
  const gutter = ' '.repeat(String(line).length)
  return `  ${line} | ${(left + right).trimEnd()}\n  ${gutter} | ${' '.repeat(width)}^`
}
