import type { Worker } from 'node:cluster'
import { Counters, type Report } from '../../features/metrics/counters.ts'
import { type FromWorker, ignoreFailure, type ToWorker } from './messages.ts'

/** A worker that is stuck must not hold up a scrape. Its last report is used instead. */
const REPORT_TIMEOUT_MS = 1000

interface Member {
  last?: Report
  /** One for each report that was asked for, oldest first. */
  readonly waiting: (() => void)[]
}

/** The metrics of all workers, the dead ones included, so that no counter ever falls. */
export class Totals {
  readonly #requests = new Counters()
  readonly #members = new Map<Worker, Member>()
  #cpuSeconds = 0

  follow(worker: Worker): void {
    const member: Member = { waiting: [] }
    worker.on('message', async (message: FromWorker) => {
      if (message.type === 'ready') this.#members.set(worker, member)
      if (message.type === 'report') this.#take(member, message.report, message.isReply)
      if (message.type === 'scrape') {
        worker.send({ type: 'total', report: await this.#gather() } satisfies ToWorker, ignoreFailure)
      }
    })
    worker.once('exit', () => {
      this.#members.delete(worker)
      for (const resolve of member.waiting) resolve()
    })
  }

  #take(member: Member, report: Report, isReply: boolean): void {
    for (const series of report.series) this.#requests.add(series)
    this.#cpuSeconds += report.cpuSeconds - (member.last?.cpuSeconds ?? 0)
    member.last = report
    if (isReply) member.waiting.shift()?.()
  }

  async #gather(): Promise<Report> {
    const ask = ([worker, { waiting }]: [Worker, Member]) =>
      new Promise<void>((resolve) => {
        waiting.push(resolve)
        setTimeout(resolve, REPORT_TIMEOUT_MS).unref()
        worker.send({ type: 'report' } satisfies ToWorker, ignoreFailure)
      })
    await Promise.all([...this.#members].map(ask))
    const own = this.#requests.report()
    const sizes = [...this.#members.values()].map(({ last }) => last?.residentBytes ?? 0)
    return {
      series: own.series,
      cpuSeconds: own.cpuSeconds + this.#cpuSeconds,
      residentBytes: sizes.reduce((sum, size) => sum + size, own.residentBytes),
    }
  }
}
