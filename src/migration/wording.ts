import { DEFAULT_API_NAME } from '../model/names.ts'
import type { Comparison, Pair } from './comparison.ts'
import { isSideOfLink } from './identity.ts'

export const rows = (count: number) => (count === 1 ? '1 row' : `${count} rows`)

/** A column that goes while another comes may be a rename that the file does not mention. */
export function columnRenameHint(pair: Pair | undefined, newColumn?: string): string {
  const added = pair?.resource.fields.find(({ column }) => !pair.existing?.columns.has(column))
  const [gone] = pair?.leftovers ?? []
  return added && gone && (newColumn ?? added.column) === added.column
    ? ` If ${added.name} is the new name of ${gone.name}, say "renamed: { ${added.name}: ${gone.name} }".`
    : ''
}

/** Why a table that the file no longer names may still be wanted, and how to keep it. */
export function leftoverTableHint({ api, leftovers }: Comparison, table: string): string {
  const columns = leftovers.find(({ name }) => name === table)?.columns ?? []
  if (columns.every(isSideOfLink)) return ' If its link has a new name, say so under "renamed".'
  const renamed = ` If its resource has a new name, give that "table: ${table}".`
  // Files with no name cannot be told apart.
  return api === DEFAULT_API_NAME
    ? `${renamed} If it is another API file's, give each file a "name".`
    : renamed
}
