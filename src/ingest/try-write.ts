import type { Transaction } from '../stores/store.ts'
import { blamesRow, type StoreError } from '../stores/store-error.ts'

/** Larger batches outlive more garbage collections, and smaller ones cost more round trips. */
export const BATCH_ROWS = 500

/** Gives the refusal where the rows are at fault. Any other failure is thrown. */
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

/** Writes all the items that the database takes, and finds each that it refuses by halving. */
export async function writeOrBlame<Item>(
  transaction: Transaction,
  items: Item[],
  write: (items: Item[]) => unknown,
  blame: (item: Item, refusal: StoreError) => void,
): Promise<void> {
  const refusal = items.length > 0 && (await tryWrite(transaction, () => write(items)))
  if (!refusal) return
  if (items.length === 1) return blame(items[0] as Item, refusal)
  const middle = items.length >> 1
  await writeOrBlame(transaction, items.slice(0, middle), write, blame)
  await writeOrBlame(transaction, items.slice(middle), write, blame)
}
