import { type Awaitable, isPending } from '../controller/awaitable.ts'
import { HttpError } from '../controller/http-error.ts'
import type { Logger } from '../controller/logger.ts'
import type { Model } from '../model/model.ts'
import type { Reader, Store, Transaction } from '../stores/store.ts'
import type { Endpoint } from './endpoint.ts'

/** What a listener sees of the running API. */
export interface Service {
  readonly model: Model
  readonly store: Store
  readonly logger: Logger
  /** By the name of their resource. */
  readonly endpoints: ReadonlyMap<string, Endpoint>
  /** A user's code runs in the process phase, so a request may have effects that must not be repeated. */
  readonly hasHooks: boolean
  /** Throws a `TypeError` with a hint where there is no such resource. */
  endpointOf(name: string): Endpoint
}

/** What only the server that took a request knows of it. */
export interface Connection {
  /** The path that the API is mounted under, such as `/api`, or the empty string. */
  readonly prefix: string
  /** The host has already taken the prefix off the URL. */
  readonly isStripped?: boolean | undefined
  /** The address of the other end of the socket. */
  readonly address?: string | undefined
  /** Refuses a request that may have come from another machine. */
  readonly localOnly?: boolean | undefined
  /** The request has a `Forwarded` or an `X-Forwarded-*` header. Only `localOnly` asks. */
  readonly isForwarded?: boolean | undefined
}

/** One request and its answer. Its sub-requests share it, and so do the rows of a posted list. */
export class Exchange {
  readonly service: Service
  readonly connection: Connection
  readonly id = crypto.randomUUID()
  readonly started = performance.now()
  transaction: Transaction | undefined
  /** The time is up. A listener may still be running, and must write nothing more. */
  expired = false
  /** How many related rows the answer holds so far. */
  includedRows = 0
  /** Settles once the calls that listeners have made of `event.db` are done, awaited or not. It never rejects. */
  dbCalls: Promise<unknown> | undefined

  constructor(service: Service, connection: Connection) {
    this.service = service
    this.connection = connection
  }

  get reader(): Reader {
    return this.transaction ?? this.service.store
  }

  /** Runs `work` in the open transaction, or else in a new one that must end in time. */
  write<Result>(
    work: (transaction: Transaction) => Awaitable<Result>,
    repeatable = false,
  ): Awaitable<Result> {
    if (this.expired) throw this.#timeout(503)
    if (this.transaction) return work(this.transaction)
    const run = async (transaction: Transaction) => {
      this.transaction = transaction
      this.includedRows = 0
      try {
        return await this.inTime(work(transaction))
      } finally {
        this.transaction = undefined
      }
    }
    return this.service.store.transaction(run, { repeatable })
  }

  /** A transaction of its own, for a listener that writes where the request has none open. */
  writeSeparately<Result>(work: (transaction: Transaction) => Awaitable<Result>): Promise<Result> {
    if (this.expired) throw this.#timeout(503)
    return this.service.store.transaction(work)
  }

  /** Gives up on `work` once the request has had its time. Work that is already done costs no timer. */
  inTime<Result>(work: Awaitable<Result>, status: 408 | 503 = 503): Awaitable<Result> {
    if (!isPending(work)) return work
    const left = this.service.model.limits.requestSeconds * 1000 - (performance.now() - this.started)
    // A body's timer is set later than that of the whole request, and must still be the first to fire.
    const milliseconds = Math.max(0, Math.ceil(left)) + (status === 408 ? 0 : 20)
    return this.#withDeadline(milliseconds, work, () => this.#timeout(status))
  }

  /** The response phase has its own deadline, because it must also report a process phase that timed out. */
  answerInTime<Result>(work: Awaitable<Result>): Awaitable<Result> {
    if (!isPending(work)) return work
    const { requestSeconds } = this.service.model.limits
    // This is a 500, because a 503 would invite the client to repeat a write that is already stored.
    const failure = () =>
      new Error(`A response listener took longer than ${requestSeconds} s (limits.requestSeconds).`)
    return this.#withDeadline(requestSeconds * 1000, work, failure)
  }

  #withDeadline<Result>(milliseconds: number, work: Promise<Result>, failure: () => Error): Promise<Result> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.expired = true
        reject(failure())
      }, milliseconds)
      work.then(resolve, reject).then(() => clearTimeout(timer))
    })
  }

  #timeout(status: 408 | 503): HttpError {
    const { requestSeconds } = this.service.model.limits
    const message = `The request took longer than the limit of ${requestSeconds} s (limits.requestSeconds).`
    const headers: Record<string, string> = status === 408 ? { connection: 'close' } : { 'retry-after': '1' }
    return new HttpError(status, message, { code: 'timeout', headers })
  }
}
