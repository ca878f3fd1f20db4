import { guardFormula } from './formulas.ts'
import type { Cell } from './records.ts'

// Semicolons, tabs and bars too, because some readers split on them.
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$|^$/

function writeCell(cell: Cell): string {
  if (cell === null) return ''
  const text = guardFormula(cell)
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

/** One line of RFC 4180. Null is an empty cell, the empty text is `""`, and no cell runs as a formula. */
export function writeRecord(cells: readonly Cell[]): string {
  return `${cells.map(writeCell).join(',')}\r\n`
}
