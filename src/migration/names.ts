import { createHash } from 'node:crypto'

const OWN_CONSTRAINT = /^kairos_\w*_[\da-f]{8}$/

/**
 * The name of an index or a foreign key: at most 56 bytes, and the same on every run. Names that `taken` has
 * are skipped, since an index keeps its name when its column is renamed. The result is added to `taken`.
 */
export function constraintName(
  kind: 'index' | 'unique' | 'ref',
  table: string,
  columns: readonly string[],
  taken: Set<string>,
): string {
  const readable = [table, ...columns].join('_').toLowerCase().replace(/\W/g, '').slice(0, 40)
  for (let attempt = 0; ; attempt++) {
    const hash = createHash('sha256').update(JSON.stringify([kind, table, columns, attempt]))
    const name = `kairos_${readable}_${hash.digest('hex').slice(0, 8)}`
    if (taken.has(name)) continue
    taken.add(name)
    return name
  }
}

/** Whether Kairos made this index, and so may drop it. */
export function isOwnConstraint(name: string): boolean {
  return OWN_CONSTRAINT.test(name)
}

/** SQLite folds only ASCII letters. MySQL folds more, and reports an error if two names then collide. */
export function foldName(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase())
}
