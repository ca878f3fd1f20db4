/** Such as `1,200`. `toLocaleString` would load locale data, which takes longer than checking most files. */
export const withCommas = (count: number): string => String(count).replace(/\B(?=(?:\d{3})+$)/g, ',')

/** A count with its noun, such as `1,200 rows`. */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`
}
