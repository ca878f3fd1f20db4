import cluster, { type Worker } from 'node:cluster'
import type { Logger } from '../../rest/index.ts'
import { type FromWorker, ignoreFailure, type ToWorker, WORKER_PORT } from './messages.ts'
import { Totals } from './totals.ts'

const FIRST_RETRY_MS = 250
const MAX_RETRY_MS = 5000
const KILL_GRACE_MS = 2000

/** A worker ended before it listened. */
export class StartFailure extends Error {
  override readonly name = 'StartFailure'
  readonly exitCode: number

  constructor(message: string, exitCode: number) {
    super(message)
    this.exitCode = exitCode
  }
}

interface SupervisorOptions {
  readonly count: number
  readonly port: number
  readonly logger: Logger
  /** Called with each file that a worker loads. */
  onFile(file: string): void
}

/** The workers that were started together, and those that have since replaced them. */
type Generation = Set<Worker>

/** Keeps a number of workers running on one port. Each runs this same command again. */
export class Supervisor {
  readonly #options: SupervisorOptions
  readonly #totals = new Totals()
  /** The generations that should be running: the one that serves, and one that is starting. */
  readonly #wanted = new Set<Generation>()
  readonly #alive = new Map<Worker, Promise<unknown>>()
  /** The workers that are listening, each with the milliseconds that it may take to stop. */
  readonly #listening = new WeakMap<Worker, number>()

  constructor(options: SupervisorOptions) {
    this.#options = options
  }

  /** Starts new workers and returns their URL. The old ones are then stopped, unless the start fails. */
  async start(): Promise<string> {
    const earlier = [...this.#wanted]
    const generation: Generation = new Set()
    this.#wanted.add(generation)
    try {
      // The first worker starts alone, so that the others find the database migrated.
      const url = await this.#fork(generation)
      await Promise.all(Array.from({ length: this.#options.count - 1 }, () => this.#fork(generation)))
      for (const old of earlier) this.#retire(old)
      return url
    } catch (error) {
      this.#retire(generation)
      throw error
    }
  }

  /** Resolves once every worker has answered its open requests and ended. */
  async stop(): Promise<void> {
    for (const generation of this.#wanted) this.#retire(generation)
    await Promise.all(this.#alive.values())
  }

  #retire(generation: Generation): void {
    this.#wanted.delete(generation)
    for (const worker of generation) {
      const stopMs = this.#listening.get(worker)
      if (stopMs === undefined) worker.process.kill()
      else worker.send({ type: 'stop' } satisfies ToWorker, ignoreFailure)
      // A worker that is stuck in a loop handles neither the signal nor the message.
      setTimeout(() => worker.process.kill('SIGKILL'), (stopMs ?? 0) + KILL_GRACE_MS).unref()
    }
  }

  #fork(generation: Generation): Promise<string> {
    if (!this.#wanted.has(generation)) return Promise.reject(new StartFailure('The server is stopping.', 1))
    const worker = cluster.fork({ [WORKER_PORT]: this.#options.port })
    generation.add(worker)
    this.#totals.follow(worker)
    // Unlike `exit`, `close` comes after the worker's last message.
    this.#alive.set(worker, new Promise((resolve) => worker.process.once('close', resolve)))

    return new Promise((resolve, reject) => {
      worker.on('error', (error) => reject(new StartFailure(`A worker cannot start: ${error.message}`, 1)))
      worker.on('message', (message: FromWorker) => {
        if (message.type === 'uses') this.#options.onFile(message.file)
        if (message.type === 'leaving') worker.send({ type: 'left' } satisfies ToWorker, ignoreFailure)
        if (message.type === 'failed') reject(new StartFailure(message.message, message.exitCode))
        if (message.type !== 'ready') return
        this.#listening.set(worker, message.stopMs)
        resolve(message.url)
      })
      worker.process.once('close', (code, signal) => {
        generation.delete(worker)
        this.#alive.delete(worker)
        reject(new StartFailure(`A worker ended (${signal ?? `exit code ${code}`}) before it listened.`, 1))
        if (!this.#listening.has(worker) || !this.#wanted.has(generation)) return
        this.#options.logger.error(
          { worker: worker.process.pid, code, signal },
          'A worker ended, and is being replaced',
        )
        this.#replace(generation, FIRST_RETRY_MS)
      })
    })
  }

  #replace(generation: Generation, retryMs: number): void {
    this.#fork(generation).catch(({ message: reason }: Error) => {
      if (!this.#wanted.has(generation)) return
      this.#options.logger.error({ reason, retryMs }, 'A new worker could not start')
      setTimeout(() => this.#replace(generation, Math.min(2 * retryMs, MAX_RETRY_MS)), retryMs)
    })
  }
}
