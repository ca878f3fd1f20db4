import type { Transaction } from '../stores/store.ts'
import { blamesRow, type StoreError } from '../stores/store-error.ts'

/** Larger batches outlive more garbage collections, and smaller ones cost more round trips. */
export const BATCH_ROWS = 500

/** Writes inside a savepoint. Returns the error if the database rejects the rows, and throws any other. */
export async function tryWrite(
  transaction: Transaction,
  write: () => unknown,
): Promise<StoreError | undefined> {
  try {
    await transaction.savepoint(write)
    return undefined
  } catch (error) {
    if (blamesRow(error)) return error
    throw error
  }
}

/** Writes every item that the database accepts, and bisects the batch to find those that it rejects. */
export async function writeBisecting<Item>(
  transaction: Transaction,
  items: Item[],
  write: (items: Item[]) => unknown,
  reject: (item: Item, refusal: StoreError) => void,
): Promise<void> {
  const refusal = items.length > 0 && (await tryWrite(transaction, () => write(items)))
  if (!refusal) return
  if (items.length === 1) return reject(items[0] as Item, refusal)
  const middle = items.length >> 1
  await writeBisecting(transaction, items.slice(0, middle), write, reject)
  await writeBisecting(transaction, items.slice(middle), write, reject)
}
