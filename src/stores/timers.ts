import { type Awaitable, isPending } from '../controller/awaitable.ts'
import { refusal } from './refusals.ts'

/** A longer delay overflows `setTimeout`, which then fires after 1 ms. */
const MAX_DELAY_MS = 2 ** 31 - 1

export const startTimer = (seconds: number, callback: () => void) =>
  setTimeout(callback, Math.min(seconds * 1000, MAX_DELAY_MS))

/** Returns the result of `work`, or fails with `timeout` after `seconds`. Without `seconds` there is no limit. */
export function withinTime<Result>(work: Awaitable<Result>, seconds: number | undefined): Awaitable<Result> {
  if (seconds === undefined || !isPending(work)) return work
  return new Promise((resolve, reject) => {
    const timer = startTimer(seconds, () => reject(refusal('timeout')))
    work.then(resolve, reject).then(() => clearTimeout(timer))
  })
}
