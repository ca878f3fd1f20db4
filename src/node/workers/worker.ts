import type { Counters, Report } from '../../features/metrics/counters.ts'
import { type FromWorker, ignoreFailure, type ToWorker, WORKER_PORT } from './messages.ts'

/** A worker that is killed takes the counts of this last stretch with it. */
const REPORT_MS = 20

/** A worker's line to the process that started it. */
export class Parent {
  readonly port: number
  /** Resolves when the worker is told to stop. */
  readonly stopped: Promise<void>

  /** Undefined where this process is no worker. */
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
   * Call it between closing the server and ending. The parent may have passed on a connection before it heard of
   * the closing, and that would wait for ever. Once the parent has answered, Node has handed each such one back.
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

  /** Hands the counts over as they come, so that they outlive this process, and scrapes show all workers. */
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
