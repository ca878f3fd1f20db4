import { hasDateOrder, hasShortYear, withFullYear } from '../../formats/csv/dates.ts'
import type { SheetRecord } from '../../formats/xlsx/sheet.ts'
import { quote } from '../../schema/issues.ts'
import { hasCodeName } from '../codes.ts'
import { type Conventions, Unreadable } from '../conventions.ts'
import { isNullMark, nullHint, YEARS_HINT } from '../hints.ts'
import type { ReadingOptions } from '../settings.ts'
import type { Table } from '../table.ts'
import { asMoment, isBoolean, isDay, isNumber, resemblesDate, resemblesNumber } from './cell-types.ts'
import { type DraftField, isKeyName, momentNote, refStem, TextFormats } from './draft.ts'
import { holdsSerialDates, NumberColumn } from './number-column.ts'

interface Example {
  readonly text: string
  readonly line: number
}

/** This many cells decide whether a column of text resembles another type enough to explain why it is not. */
const SAMPLE_CELLS = 100

/** Finds the type of one column, and says what that type changes or why the column stays text. */
export class ColumnProfile {
  readonly name: string
  readonly index: number
  readonly numbers: NumberColumn
  readonly #table: Table
  readonly #options: ReadingOptions
  readonly #formats = new TextFormats()
  readonly #distinct: Set<string> | undefined
  readonly #sample: string[] = []
  /** For each type, the first cell that is not of it. */
  readonly #misfit: Partial<Record<'number' | 'day' | 'moment' | 'boolean', Example>> = {}
  /** Why the column stays text, though each cell alone could be a number or a day. */
  #cause: string | undefined
  #convertedDay: { text: string; day: string } | undefined
  #escaped: string | undefined
  #yesOrNo: string | undefined
  #onlyNo = true
  #filled = 0
  #hasNull = false
  #hasEmptyText = false

  constructor(name: string, index: number, table: Table, options: ReadingOptions) {
    this.name = name
    this.index = index
    this.numbers = new NumberColumn(name)
    this.#table = table
    this.#options = options
    this.#distinct = isKeyName(name) || refStem(name) ? new Set() : undefined
  }

  get isEmpty(): boolean {
    return this.#filled === 0
  }

  get mayBeNumbers(): boolean {
    return !this.isEmpty && !this.#misfit.number && !this.#cause
  }

  get mayBeDays(): boolean {
    return !this.isEmpty && !this.#misfit.day && !this.#cause
  }

  /** The first pass, which rules out the types that a cell cannot have. */
  add(record: SheetRecord): void {
    const cell = record.cells[this.index] ?? null
    if (!cell) {
      if (cell === null || this.#table.emptyMeansNothing(record)) this.#hasNull = true
      else this.#hasEmptyText = true
      return
    }
    const { source } = this.#table
    const { yearsFrom } = this.#options
    const text = source.unescape(cell)
    const { line } = record
    const misfit = this.#misfit
    this.#filled++
    this.#distinct?.add(text)
    this.#formats.add(text)
    if (text !== cell) this.#escaped ??= cell
    if (this.#sample.length < SAMPLE_CELLS && !isNullMark(text)) this.#sample.push(text)
    if (!misfit.boolean) this.#addBoolean(text, line)
    if (!misfit.day && !isDay(text, yearsFrom)) misfit.day = { text, line }
    if (misfit.day && !misfit.moment && !asMoment(text, yearsFrom)) misfit.moment = { text, line }
    if (misfit.number || record.kinds?.[this.index] === 'number') return
    if (isNumber(text, source.delimiter)) this.numbers.add(text)
    else misfit.number = { text, line }
  }

  keepAsText(cause: string | undefined): void {
    this.#cause ??= cause
  }

  /** The second pass, once the whole file can show how it writes numbers and dates. */
  convert(record: SheetRecord, conventions: Conventions): void {
    const cell = record.cells[this.index]
    if (!cell || !(this.mayBeNumbers || this.mayBeDays)) return
    const text = this.#table.source.unescape(cell)
    const value = this.mayBeNumbers
      ? conventions.numberAt(record, this.index)
      : conventions.date(text, this.index)
    if (value instanceof Unreadable) this.#cause = `${value.message} ${value.hint}`
    else if (value === undefined)
      this.#cause = blocker({ text, line: record.line }, 'written like the others')
    else if (this.mayBeNumbers) this.#cause = this.numbers.addNumber(text, value)
    else if (value !== text) this.#convertedDay ??= { text, day: value }
  }

  /** The field, and the notes that the summary has for it. */
  finish(): { field: DraftField; notes: string[] } {
    const { type, notes } = this.#chooseType()
    const name = quote(this.name)
    if (this.#escaped)
      notes.push(`${name} loses the apostrophe that guards a cell such as ${quote(this.#escaped)}.`)
    const field = {
      name: this.name,
      type,
      optional: this.#hasNull || this.isEmpty || (this.#hasEmptyText && type !== 'string'),
      distinct: this.#distinct,
      repeats: (this.#distinct?.size ?? 0) < this.#filled,
    }
    return { field, notes }
  }

  #addBoolean(text: string, line: number): void {
    if (!isBoolean(text)) this.#misfit.boolean = { text, line }
    if (/^(?:yes|no)$/i.test(text)) this.#yesOrNo ??= text
    this.#onlyNo &&= text.toLowerCase() === 'no'
  }

  #chooseType(): { type: string; notes: string[] } {
    const name = quote(this.name)
    const readAs = (type: string, what: string, changes: string[]) => ({
      type,
      notes: changes.length > 0 ? [`${name} is read as ${what}. ${changes.join(' ')}`] : [],
    })
    if (this.isEmpty) return { type: 'string', notes: [] }
    // A column of nothing but NO may be about Norway.
    if (!this.#misfit.boolean && !this.#onlyNo) {
      const word = this.#yesOrNo
      return readAs('bool', 'booleans', word ? [`${quote(word)} became ${/^y/i.test(word)}.`] : [])
    }
    if (this.mayBeDays) return readAs('date', 'dates', this.#dayChanges())
    if (this.mayBeNumbers) {
      const { result } = this.numbers
      if ('type' in result) return readAs(result.type, 'numbers', this.#numberChanges())
      this.#cause = result.cause
    }
    const type = this.#hasEmptyText ? 'string' : this.#formats.type
    const cause = type === 'string' ? (this.#cause ?? this.#whyText()) : undefined
    return { type, notes: cause ? [`${name} stays text. ${cause}`] : [] }
  }

  #numberChanges(): string[] {
    const changes = this.numbers.changes(Boolean(this.#options.decimal))
    if (!holdsSerialDates(this.name, this.#sample)) return changes
    return [...changes, `If ${this.#sample[0]} is a spreadsheet's count of days, format the column as dates.`]
  }

  #dayChanges(): string[] {
    if (!this.#convertedDay) return []
    const { text, day } = this.#convertedDay
    const { dateOrder, yearsFrom } = this.#options
    const isGuess = !dateOrder && hasDateOrder(withFullYear(text, yearsFrom)) && Number(day.slice(8)) <= 12
    return [`${quote(text)} became ${day}.${isGuess ? ' If that is wrong, add --date-order.' : ''}`]
  }

  /** Explains a column in which at least half of the cells resemble another type. */
  #whyText(): string | undefined {
    const mostly = (test: (text: string) => boolean) =>
      this.#sample.length > 0 && this.#sample.filter(test).length * 2 >= this.#sample.length
    const { number, day, moment, boolean } = this.#misfit
    const { yearsFrom } = this.#options
    if (day && mostly(resemblesDate)) {
      if (!moment) return this.#whyNotMoments(day)
      if (!yearsFrom && hasShortYear(moment.text))
        return `${quote(moment.text)} has a year of two digits. ${YEARS_HINT}`
      return blocker(moment, 'a date')
    }
    if (number && mostly(resemblesNumber) && !hasCodeName(this.name)) return blocker(number, 'a plain number')
    return boolean && mostly(isBoolean) ? blocker(boolean, 'true or false') : undefined
  }

  #whyNotMoments(first: Example): string {
    const { yearsFrom } = this.#options
    const text =
      this.#formats.rewrittenMoment ??
      this.#sample.find((cell) => asMoment(cell, yearsFrom) !== cell) ??
      first.text
    return momentNote(
      text,
      hasDateOrder(withFullYear(text, yearsFrom)) ? undefined : asMoment(text, yearsFrom),
    )
  }
}

function blocker({ text, line }: Example, expected: string): string {
  return `${quote(text)} on line ${line} is not ${expected}.${isNullMark(text) ? ` ${nullHint(text)}` : ''}`
}
