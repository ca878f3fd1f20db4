/** The items that share each key, in the order in which each key first comes. */
export function groupsByKey<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => unknown,
): Map<unknown, [Item, ...Item[]]> {
  const groups = new Map<unknown, [Item, ...Item[]]>()
  for (const item of items) {
    const key = keyOf(item)
    const group = groups.get(key)
    if (group) group.push(item)
    else groups.set(key, [item])
  }
  return groups
}

/** The same groups, without their keys. */
export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): [Item, ...Item[]][] {
  return [...groupsByKey(items, keyOf).values()]
}
