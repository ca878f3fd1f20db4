const NULL_MARK =
  /^(?:n\/?a|n\.a\.|nan|nat|null|nil|none|<na>|\(null\)|\\N|[-–—.?]|--|\.\.|#(?:N\/A|[A-Z/0]+[!?]))$/i

/** Whether a cell is one of the usual ways to write that there is no value, or the error of a formula. */
export function isNullMark(cell: string): boolean {
  return NULL_MARK.test(cell)
}

/** The advice for such a cell, with the mark quoted as a shell needs it. */
export function nullHint(mark: string): string {
  return `If it means that there is no value, add --null ${/^[\w./-]+$/.test(mark) ? mark : `'${mark}'`}.`
}

export const YEARS_HINT = 'Add --years-from 1950 to read such years as 1950 to 2049.'
