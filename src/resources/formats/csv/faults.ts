import type { ProblemError } from '../../../controller/http-error.ts'
import { fromPointer, toPointer } from '../../../formats/json/pointer.ts'
import type { CsvBody } from '../../../ingest/csv-body.ts'
import type { Resource } from '../../../model/model.ts'
import { checkRow } from '../../../model/rows.ts'
import { errorsOf, sentences } from '../../../pipeline/errors.ts'
import { MAX_ISSUES } from '../../../schema/issues.ts'

/** The cells that could not be read. A fault of the header is told of the first row. */
export function readingErrors({ faults }: CsvBody, isList: boolean): ProblemError[] {
  return faults.map(({ row = 0, field, code, message, hint, line, column }) => ({
    pointer: toPointer([...(isList ? [row] : []), ...(field === undefined ? [] : [field])]),
    code,
    detail: sentences(`Line ${line}:`, message, hint),
    line,
    column,
  }))
}

/** What else is wrong with new rows, since a body with an unreadable cell never gets to `validate`. */
export function otherErrors({ rows, faults }: CsvBody, resource: Resource): ProblemError[] {
  const errors: ProblemError[] = []
  for (const [index, row] of rows.entries()) {
    if (errors.length >= MAX_ISSUES) break
    const known = faults.filter((fault) => fault.row === index)
    const issues = checkRow(resource, row, { mayLack: (field) => field.readOnly })
      .issues.filter(({ path }) => !known.some(({ field }) => field === undefined || field === path[0]))
      .map((issue) => ({ ...issue, path: [index, ...issue.path] }))
    errors.push(...errorsOf(issues))
  }
  return errors
}

/** Adds to a fault of the data where its cell is written. */
export function withLine(error: ProblemError, { locate }: CsvBody, isList: boolean): ProblemError {
  const path = fromPointer(error.pointer) ?? []
  const place = locate(isList ? Number(path.shift()) : 0, path[0])
  return place ? { ...error, detail: `Line ${place.line}: ${error.detail}`, ...place } : error
}
