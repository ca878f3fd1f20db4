import type { Counters, Report } from '../../features/metrics/counters.ts'
import { type FromWorker, ignoreFailure, type ToWorker, WORKER_PORT } from './messages.ts'

/** How often counts are sent. A worker that is killed loses at most this much of its metrics. */
const REPORT_MS = 20

/** A worker's IPC channel to the primary process. */
export class Parent {
  readonly port: number
  /** Resolves when the worker is told to stop. */
  readonly stopped: Promise<void>

  /** Undefined if this process is not a worker. */
  static find(): Parent | undefined {
    const port = process.env[WORKER_PORT]
    delete process.env[WORKER_PORT]
    return port && process.send ? new Parent(Number(port)) : undefined
  }

  private constructor(port: number) {
    this.port = port
    this.stopped = new Promise((resolve) => {
      process.on('message', ({ type }: ToWorker) => type === 'stop' && resolve())
    })
  }

  send(message: FromWorker): void {
    process.send?.(message, undefined, undefined, ignoreFailure)
  }

  /**
   * Call this after closing the server and before exiting. The parent may have dispatched a connection before it
   * learned of the close, and that connection would hang. By the parent's reply, Node has handed all those back.
   */
  leave(): Promise<void> {
    return new Promise((resolve) => {
      process.on('message', ({ type }: ToWorker) => type === 'left' && resolve())
      process.send?.(
        { type: 'leaving' } satisfies FromWorker,
        undefined,
        undefined,
        (error) => error && resolve(),
      )
    })
  }

  /** Sends metrics to the parent as they are recorded, so that they outlive this process and cover all workers. */
  share(counters: Counters): void {
    const scrapes: ((report: Report) => void)[] = []
    const handOver = (isReply: boolean) => {
      this.send({ type: 'report', report: counters.report(), isReply })
      counters.clear()
    }
    counters.onFirstRecord = () => setTimeout(handOver, REPORT_MS, false)
    counters.gather = () =>
      new Promise((resolve) => {
        scrapes.push(resolve)
        this.send({ type: 'scrape' })
      })
    process.on('message', (message: ToWorker) => {
      if (message.type === 'report') handOver(true)
      if (message.type === 'total') scrapes.shift()?.(message.report)
    })
  }
}
