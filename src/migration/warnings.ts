import type { Comparison, Pair } from './comparison.ts'
import { unfilledColumns } from './fit.ts'
import { leftoverTableHint } from './wording.ts'

/** What does not stop a migration, and the user should still know. */
export function warningsOf(comparison: Comparison, onStart: boolean): string[] {
  const warnings = [...comparison.pairs.values()].flatMap((pair) => [...unfilled(pair), ...narrowed(pair)])
  return onStart ? [...leftBehind(comparison), ...warnings] : warnings
}

function leftBehind(comparison: Comparison): string[] {
  const stays = (what: string) =>
    `The file no longer names ${what}. It stays as it is until "kairos migrate --allow-data-loss" drops it.`
  const tables = comparison.leftovers.map(
    ({ name }) => stays(`the table ${name}`) + leftoverTableHint(comparison, name),
  )
  const columns = [...comparison.pairs.values()].flatMap(({ wanted, leftovers }) =>
    leftovers.map(({ name }) => stays(`the column ${wanted.name}.${name}`)),
  )
  return [...tables, ...columns]
}

function unfilled({ resource, existing, leftovers }: Pair): string[] {
  const names = leftovers.map(({ name }) => name)
  return existing ? unfilledColumns(resource, existing, names) : []
}

/** New columns that this database cannot make as wide as their fields. */
function narrowed({ resource, existing, wanted }: Pair): string[] {
  return resource.fields.flatMap((field) => {
    const made = wanted.columns.get(field.column)
    if (!made || existing?.columns.has(field.column)) return []
    const bounds = ['maxLength', 'precision', 'scale'] as const
    if (!bounds.some((bound) => (made[bound] ?? Infinity) < (field[bound] ?? 0))) return []
    return `${wanted.name}.${made.name} holds less than the file allows: this database takes at most ${made.nativeType} there.`
  })
}
