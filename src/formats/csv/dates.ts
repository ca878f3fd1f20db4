export type DateOrder = 'dmy' | 'mdy'

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
)

const TIME =
  /(?:T|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\.?)?(?: ?(?:Z|UTC|GMT))?(?: ?([+-]\d\d)(?::?(\d\d))?)?$/i
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i
const YEAR_FIRST = /^(\d{4})(?:([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?|年(\d\d?)月(\d\d?)日|(\d\d)(\d\d))$/
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$/
const DAY_AND_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[ /-]?([a-z]{3,9})\.?,?[ /-]?(\d{4})$/i
const NAME_AND_DAY = /^([a-z]{3,9})\.?[ /-](\d\d?)(?:st|nd|rd|th)?,?[ /-](\d{4})$/i

const SHORT_YEAR =
  /^((?:[a-z]+\.?,? )?(?:\d\d?([-/.]) ?\d\d?\2 ?|\d\d?\.?[ /-]?[a-z]{3,9}\.?[ /-]?|[a-z]{3,9}\.? \d\d?,? ))(\d\d)(?=$|,? |T)/i

const LONGEST_DATE = 80

const twoDigits = (part: string | number = 0) => String(part).padStart(2, '0')
const iso = (year?: string, month?: string | number, day?: string) =>
  `${year}-${twoDigits(month)}-${twoDigits(day)}`

function withMonthName(year?: string, name = '', day?: string): string | undefined {
  const month = MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1
  return month > 0 ? iso(year, month, day) : undefined
}

function normalizeDay(text: string, order: DateOrder): string | undefined {
  let parts = YEAR_FIRST.exec(text)
  if (parts) return iso(parts[1], parts[3] ?? parts[5] ?? parts[7], parts[4] ?? parts[6] ?? parts[8])
  parts = YEAR_LAST.exec(text)
  if (parts) {
    const [day, month] = order === 'dmy' ? [parts[1], parts[3]] : [parts[3], parts[1]]
    return Number(month) > 12 ? undefined : iso(parts[4], month, day)
  }
  parts = DAY_AND_NAME.exec(text)
  if (parts) return withMonthName(parts[3], parts[2], parts[1])
  parts = NAME_AND_DAY.exec(text)
  return parts ? withMonthName(parts[3], parts[1], parts[2]) : undefined
}

function normalizeTime([, hours, minutes, seconds, fraction, half, zone, zoneMinutes]: RegExpExecArray) {
  if (half && Number(hours) > 12) return undefined
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hours
  const offset = zone ? `${zone}:${twoDigits(zoneMinutes)}` : 'Z'
  return `${twoDigits(hour)}:${minutes}:${twoDigits(seconds)}${fraction ? `.${fraction}` : ''}${offset}`
}

/**
 * A date in a common spelling as `YYYY-MM-DD`, or as RFC 3339 where it has a time. A time with no zone is UTC.
 * Whether the day exists is left to the validator.
 */
export function normalizeDate(cell: string, order: DateOrder): string | undefined {
  if (cell.length > LONGEST_DATE) return undefined
  const text = cell.normalize('NFKC').trim().replace(/\s+/g, ' ').replace(WEEKDAY, '')
  const clock = TIME.exec(text)
  const day = normalizeDay(text.slice(0, clock?.index), order)
  if (!day || !clock) return day
  const time = normalizeTime(clock)
  return time && `${day}T${time}`
}

/** Writes out a year of two digits at the end of a date, as one of the hundred years that begin with `first`. */
export function withFullYear(text: string, first: number | undefined): string {
  if (first === undefined) return text
  return text.replace(SHORT_YEAR, (_, before, _separator, year) => {
    return before + (first + ((Number(year) - (first % 100) + 100) % 100))
  })
}

/** Whether a cell would be a date if its year had four digits. */
export function hasShortYear(text: string): boolean {
  const full = withFullYear(text, 2000)
  return full !== text && (normalizeDate(full, 'dmy') ?? normalizeDate(full, 'mdy')) !== undefined
}

/** Whether a cell begins with a day and a month as numbers, in whatever order. */
export function hasDateOrder(text: string): boolean {
  return /^(?:[a-z]+\.?,? )?\s*\d\d?[-/.] ?\d\d?[-/.] ?\d{4}/i.test(text)
}

/** Whether a cell begins with a day and a month that dots divide. */
export function isDotted(text: string): boolean {
  return /^(?:[a-z]+\.?,? )?\s*\d\d?\./i.test(text)
}

/** The order that a cell proves, because it is a date in that order only. */
export function provenOrder(text: string): DateOrder | undefined {
  if (!hasDateOrder(text)) return undefined
  const dayFirst = normalizeDate(text, 'dmy') !== undefined
  const monthFirst = normalizeDate(text, 'mdy') !== undefined
  if (dayFirst === monthFirst) return undefined
  return dayFirst ? 'dmy' : 'mdy'
}
