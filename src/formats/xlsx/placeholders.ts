import { type Cell, type CellValue, dateToSerial, type Sheet as Worksheet } from 'hucre'

// A library such as XlsxWriter cannot calculate. It stores 0 for each formula unless the author gives the
// result, and in both cases marks the workbook as not calculated.

const NOT_CALCULATED =
  /<(?:\w+:)?calcPr\s[^<>]*?\b(?:fullCalcOnLoad\s*=\s*["'](?:1|true)|calcOnSave\s*=\s*["'](?:0|false))/

/** Whether `workbook.xml` says that the formulas were not calculated when it was saved. */
export const isUncalculated = (workbookXml: string): boolean => NOT_CALCULATED.test(workbookXml)

/** Whether a cell is a formula with the stored result 0, which a date format turns into a date. */
export function isZeroFormula(value: CellValue, details: Cell | undefined, system: 1900 | 1904): boolean {
  if (details?.formula === undefined) return false
  return (value instanceof Date ? dateToSerial(value, system === 1904) : value) === 0
}

/** Whether the author gave the result of some formula, so that a 0 may be a result too. */
export function hasResults({ cells, rows }: Worksheet, system: 1900 | 1904): boolean {
  for (const [place, details] of cells ?? []) {
    if (details.formula === undefined) continue
    const [row = 0, column = 0] = place.split(',').map(Number)
    const value = rows[row]?.[column] ?? null
    if (value !== null && value !== '' && !isZeroFormula(value, details, system)) return true
  }
  return false
}
