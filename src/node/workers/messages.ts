import type { Report } from '../../features/metrics/counters.ts'

/** Tells a process that it is a worker, and which port they all share. */
export const WORKER_PORT = 'KAIROS_WORKER_PORT'

export type FromWorker =
  | { readonly type: 'leaving' }
  | { readonly type: 'ready'; readonly url: string; readonly stopMs: number }
  | { readonly type: 'failed'; readonly message: string; readonly exitCode: number }
  /** A file that the worker is about to load. */
  | { readonly type: 'uses'; readonly file: string }
  /** The requests since the last report. */
  | { readonly type: 'report'; readonly report: Report; readonly isReply: boolean }
  | { readonly type: 'scrape' }

export type ToWorker =
  | { readonly type: 'left' }
  | { readonly type: 'stop' }
  | { readonly type: 'report' }
  /** The answer to the oldest open `scrape`. */
  | { readonly type: 'total'; readonly report: Report }

/** A send fails if the other process has just died, which its exit event already handles. */
export const ignoreFailure = (): void => {}
