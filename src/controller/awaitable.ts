/** A value, or the promise of one. Work stays synchronous, and so cheap, until something has to wait. */
export type Awaitable<Value> = Value | Promise<Value>

export function isPending<Value>(value: Awaitable<Value>): value is Promise<Value> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function'
}

/** Like `await`, without a promise where the value is already there. */
export function andThen<Value, Next>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Next>,
): Awaitable<Next> {
  return isPending(value) ? Promise.resolve(value).then(next) : next(value)
}

/** Like `try` and `catch` around an `await`. */
export function orElse<Value>(
  run: () => Awaitable<Value>,
  recover: (error: unknown) => Awaitable<Value>,
): Awaitable<Value> {
  try {
    const value = run()
    return isPending(value) ? Promise.resolve(value).catch(recover) : value
  } catch (error) {
    return recover(error)
  }
}

/** Like a loop with an `await` in it. */
export function inTurn<Item>(
  items: readonly Item[],
  step: (item: Item, index: number) => unknown,
): Awaitable<void> {
  const finish = async (pending: Promise<unknown>, from: number) => {
    await pending
    for (let index = from; index < items.length; index++) await step(items[index] as Item, index)
  }
  for (let index = 0; index < items.length; index++) {
    const result = step(items[index] as Item, index)
    if (isPending(result)) return finish(result, index + 1)
  }
}
