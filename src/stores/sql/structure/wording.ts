import type { Comparison, Pair } from './comparison.ts'

export const rows = (count: number) => (count === 1 ? '1 row' : `${count} rows`)

/** A column that goes while another comes may be a rename that the file does not mention. */
export function columnRenameHint(pair: Pair | undefined): string {
  const added = pair?.resource.fields.find(({ column }) => !pair.existing?.columns.has(column))
  const [gone] = pair?.leftovers ?? []
  return added && gone
    ? ` If ${added.name} is the new name of ${gone.name}, say "renamed: { ${added.name}: ${gone.name} }".`
    : ''
}

/** The way to keep the rows of a table whose resource or link may only have a new name. */
export function tableRenameHint({ leftovers }: Comparison, table: string): string {
  const recorded = leftovers.find(({ name }) => name === table)
  const isJoin = recorded?.columns.every(
    ({ ref, name, field }) => ref && field !== name && field.includes('/'),
  )
  return isJoin
    ? ' If its link has a new name, say so under "renamed".'
    : ` If its resource has a new name, give that "table: ${table}".`
}
