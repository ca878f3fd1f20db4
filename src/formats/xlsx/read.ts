import { readXlsx, type Sheet as Worksheet } from 'hucre'
import type { Cell } from '../csv/records.ts'
import { FormatError } from '../error.ts'
import { tooLarge, unpackWorkbook } from './archive.ts'
import { cellText, type NumberFormat, readNumberFormat } from './cell-text.ts'
import { hasResults, isUncalculated, isZeroFormula } from './placeholders.ts'
import type { CellKind, Remark, Sheet } from './sheet.ts'

interface Row {
  readonly cells: Cell[]
  readonly kinds: (CellKind | undefined)[]
  readonly line: number
}

interface DateCell {
  readonly row: Row
  readonly time: string
}

/** A workbook stores a repeated text once, so its cells can hold far more than it unpacks to. */
const MAX_CHARACTERS = 256_000_000

function checkLength(rows: Iterable<Row>): void {
  let length = 0
  for (const { cells } of rows) for (const cell of cells) length += cell?.length ?? 0
  if (length > MAX_CHARACTERS) throw tooLarge(`${MAX_CHARACTERS / 1e6} million characters`)
}

/** A column in which any date has a time of day gets a time in every cell, so that all are of one type. */
function addTimes(dates: Map<number, DateCell[]>, remarks: Remark[]): void {
  for (const [column, cells] of dates) {
    const timed = cells.filter(({ time }) => time !== '00:00:00')
    if (timed.length === 0) continue
    for (const { row, time } of cells) row.cells[column] = `${row.cells[column]}T${time}Z`
    for (const { row } of timed) {
      remarks.push({ kind: 'moment', line: row.line, column, text: row.cells[column] as string })
    }
  }
}

/** A cell that is merged over several rows is shown in all of them, and stored only in the first. */
function fillMergedRows({ merges = [] }: Worksheet, rows: Map<number, Row>, remarks: Remark[]): void {
  for (const { startRow, endRow, startCol: column } of merges) {
    const first = rows.get(startRow)
    const text = first?.cells[column]
    if (!first || !text) continue
    for (let index = startRow + 1; index <= endRow; index++) {
      const row = rows.get(index)
      if (!row || row.cells[column] !== null) break
      row.cells[column] = text
      row.kinds[column] = first.kinds[column]
      remarks.push({ kind: 'merged', line: row.line, column, text })
    }
  }
}

function toRecords(
  worksheet: Worksheet,
  system: 1900 | 1904,
  uncalculated: boolean,
): Pick<Sheet, 'records' | 'remarks'> {
  const rows = new Map<number, Row>()
  const remarks: Remark[] = []
  const dates = new Map<number, DateCell[]>()
  const formats = new Map<string, NumberFormat>()
  const zeroMayBeResult = uncalculated && hasResults(worksheet, system)
  let width = 0
  for (const [index, values] of worksheet.rows.entries()) {
    const row: Row = { cells: [], kinds: [], line: index + 1 }
    for (const [column, value] of values.entries()) {
      const details = worksheet.cells?.get(`${index},${column}`)
      if (value === null && !details) continue
      const code = details?.style?.numFmt ?? ''
      const format = formats.get(code) ?? readNumberFormat(code)
      formats.set(code, format)
      const isDoubtful = uncalculated && isZeroFormula(value, details, system)
      const stored = isDoubtful && !zeroMayBeResult ? null : value
      const { text, time, kind, remark } = cellText(stored, details, format, system)
      if (text === null) continue
      row.cells[column] = text
      row.kinds[column] = kind
      if (remark) remarks.push({ ...remark, line: row.line, column })
      if (isDoubtful && zeroMayBeResult)
        remarks.push({ kind: 'zero', line: row.line, column, text: `=${details?.formula}` })
      if (kind === 'number' && format.currency) {
        remarks.push({ kind: 'currency', line: row.line, column, text: format.currency })
      }
      if (time && !dates.get(column)?.push({ row, time })) dates.set(column, [{ row, time }])
    }
    if (row.cells.length > 0) rows.set(index, row)
    width = Math.max(width, row.cells.length)
  }
  for (const { cells } of rows.values()) for (let column = 0; column < width; column++) cells[column] ??= null
  addTimes(dates, remarks)
  fillMergedRows(worksheet, rows, remarks)
  checkLength(rows.values())
  return { records: Array.from(rows.values(), (row) => ({ ...row, text: '', allQuoted: false })), remarks }
}

function hasHiddenCells({ rowDefs, columns = [], rows }: Worksheet): boolean {
  const isFilled = (value: unknown) => value !== null && value !== undefined
  return (
    [...(rowDefs ?? [])].some(([index, { hidden }]) => hidden && rows[index]?.some(isFilled)) ||
    columns.some((column, index) => column?.hidden && rows.some((row) => isFilled(row[index])))
  )
}

function findSheet(names: readonly string[], wanted: string): number {
  const [index] = [
    names.indexOf(wanted),
    names.findIndex((name) => name.trim().toLowerCase() === wanted.trim().toLowerCase()),
    /^\d+$/.test(wanted) ? Number(wanted) - 1 : -1,
  ].filter((found) => found >= 0 && found < names.length)
  if (index !== undefined) return index
  throw new FormatError(`the workbook has no sheet ${JSON.stringify(wanted)}`, { hint: listOf(names) })
}

function listOf(names: readonly string[]): string {
  return `Give --sheet one of ${names.map((name) => JSON.stringify(name)).join(', ')}.`
}

/** A sheet that holds only a chart has no worksheet, and the library throws for it. */
async function readWorksheet(bytes: Uint8Array, index: number) {
  try {
    const { sheets, dateSystem } = await readXlsx(bytes, { sheets: [index], readStyles: true })
    return (
      sheets[0] && { worksheet: sheets[0], system: dateSystem === '1904' ? (1904 as const) : (1900 as const) }
    )
  } catch (error) {
    if (error instanceof Error && error.message.includes('missing worksheet')) return undefined
    throw error
  }
}

/** A cover sheet has a title, or some lines of prose, and no table. */
function isCover(records: Sheet['records']): boolean {
  return records.every(({ cells }) => {
    const [text, second] = cells.filter(Boolean)
    return second === undefined && (records.length === 1 || (text as string).split(' ', 3).length === 3)
  })
}

async function read(descriptor: number, wanted: string | undefined): Promise<Sheet> {
  const { bytes, workbookXml } = await unpackWorkbook(descriptor)
  const names: string[] = []
  const visible: number[] = []
  await readXlsx(bytes, {
    sheets({ name, index, hidden, veryHidden }) {
      names.push(name)
      if (!hidden && !veryHidden) visible.push(index)
      return false
    },
  })
  let cover: Sheet | undefined
  for (const index of wanted === undefined ? visible : [findSheet(names, wanted)]) {
    const found = await readWorksheet(bytes, index)
    if (!found) continue
    const { worksheet, system } = found
    const { records, remarks } = toRecords(worksheet, system, isUncalculated(workbookXml))
    if (records.length === 0) continue
    const others = names.filter((_, other) => other !== index)
    const sheet = {
      name: worksheet.name,
      others,
      records,
      remarks,
      hasHiddenCells: hasHiddenCells(worksheet),
    }
    if (!isCover(records)) return sheet
    cover ??= sheet
  }
  if (cover) return cover
  const reason =
    wanted === undefined ? 'every visible sheet is empty' : `the sheet ${JSON.stringify(wanted)} is empty`
  throw new FormatError(reason, { hint: names.length > 1 ? listOf(names) : undefined })
}

/**
 * Reads the sheet of an `.xlsx` file that has this name or number, or else the first that is visible and
 * holds a table. Whatever is wrong with the file is thrown as a `FormatError`.
 */
export async function readSheet(descriptor: number, wanted?: string): Promise<Sheet> {
  try {
    return await read(descriptor, wanted)
  } catch (error) {
    if (error instanceof FormatError) throw error
    const cause = (error as Error).message.replace(/\.(?: .*)?$/s, '')
    throw new FormatError(`the workbook cannot be read (${cause})`, {
      hint: 'It may be damaged. Save the sheet as CSV, or the workbook again, from a spreadsheet program.',
    })
  }
}
