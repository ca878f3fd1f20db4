import { wholeNumber } from '../flags.ts'

export const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const

export interface ServeFlags {
  readonly port?: number
  readonly host: string
  readonly database?: string
  readonly workers: number
  readonly watch?: boolean
  readonly logLevel: (typeof LOG_LEVELS)[number]
}

export const parsePort = wholeNumber(0, 65_535)
export const parseWorkers = wholeNumber(1, 256)
