import { faultAt, type Spot } from './error.ts'

/** Counts the keys and values that are read. A few bytes of text can be a map, which takes far more memory. */
export class Budget {
  readonly #limit: number
  #spent = 0

  constructor(limit: number) {
    this.#limit = limit
  }

  spend(count: number, spot: Spot): void {
    this.#spent += count
    if (this.#spent <= this.#limit) return
    const reason = `there are more than the limit of ${this.#limit} keys and values`
    throw faultAt(spot, reason, { code: 'limit', limit: 'maxValues' })
  }
}
