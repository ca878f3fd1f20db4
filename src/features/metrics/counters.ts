import type { Answered } from '../../pipeline/feature.ts'

/** The upper bounds of the histogram of durations, in seconds. */
export const BOUNDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10]

/** The requests that had one route, method and status. */
export interface Series {
  readonly route: string
  readonly method: string
  readonly status: number
  /** How many fell under each of `BOUNDS` and no lower one, and then how many took longer. */
  readonly buckets: number[]
  seconds: number
}

/** All that `/_metrics` shows, as plain data that can pass between processes. */
export interface Report {
  readonly series: readonly Series[]
  readonly cpuSeconds: number
  readonly residentBytes: number
}

/** Counts requests. A metrics library would hash the labels of each, at many times this cost. */
export class Counters {
  /** Gives what a scrape shows. A worker puts the sum of all workers here. */
  gather = (): Report | Promise<Report> => this.report()
  /** Called for the first request since the counts were empty. */
  onFirstRecord: (() => void) | undefined
  readonly #byRoute = new Map<string, Series[]>()

  record({ pattern, method, status, seconds }: Answered): void {
    if (this.#byRoute.size === 0) this.onFirstRecord?.()
    const series = this.#seriesOf(pattern, method, status)
    let bucket = 0
    while (bucket < BOUNDS.length && seconds > (BOUNDS[bucket] as number)) bucket++
    series.buckets[bucket] = (series.buckets[bucket] as number) + 1
    series.seconds += seconds
  }

  add({ route, method, status, buckets, seconds }: Series): void {
    const series = this.#seriesOf(route, method, status)
    for (const [index, count] of buckets.entries())
      series.buckets[index] = (series.buckets[index] ?? 0) + count
    series.seconds += seconds
  }

  report(): Report {
    const { user, system } = process.cpuUsage()
    const series = [...this.#byRoute.values()].flat()
    return { series, cpuSeconds: (user + system) / 1e6, residentBytes: process.memoryUsage.rss() }
  }

  clear(): void {
    this.#byRoute.clear()
  }

  #seriesOf(route: string, method: string, status: number): Series {
    const known = this.#byRoute.get(route) ?? []
    for (const series of known) if (series.status === status && series.method === method) return series
    const series = { route, method, status, buckets: Array<number>(BOUNDS.length + 1).fill(0), seconds: 0 }
    this.#byRoute.set(route, [...known, series])
    return series
  }
}
