import { DatabaseSetupError } from '../store-error.ts'

/** An option as the user spelled it, in the URL or in the environment. */
export interface Option {
  readonly name: string
  readonly value: string
}

const MAX_COUNT = 9999

/** Prisma's options that Kairos has nothing like. */
export const PRISMA_ONLY = [
  'socket_timeout',
  'statement_cache_size',
  'max_connection_lifetime',
  'max_idle_connection_lifetime',
]

/**
 * The query string of a database URL. Each option is taken out by the code that obeys it, so that whatever is
 * left can be reported. No message quotes a value, which could be a secret.
 */
export class UrlOptions {
  readonly warnings: string[] = []
  #options: Option[]

  constructor(query: string) {
    this.#options = Array.from(new URLSearchParams(query), ([name, value]) => ({ name, value }))
  }

  /** The options that nothing has taken. */
  get rest(): readonly Option[] {
    return this.#options
  }

  /** Removes and returns every option that has one of these names. */
  takeAll(...names: string[]): Option[] {
    const taken = this.#options.filter(({ name }) => names.includes(name))
    this.#options = this.#options.filter((option) => !taken.includes(option))
    return taken
  }

  /** Removes an option that has these spellings. As in libpq, the last counts, and an empty one is not set. */
  take(...names: string[]): Option | undefined {
    const given = this.takeAll(...names).filter(({ value }) => value !== '')
    const last = given.at(-1)
    for (const { name, value } of given) {
      if (value !== last?.value) this.warn(name, `a later ${last?.name} overrides it`)
    }
    return last
  }

  takeCount(...names: string[]): number | undefined {
    const option = this.take(...names)
    return option && countOf(option)
  }

  /** To libpq and Prisma, 0 seconds means no limit. */
  takeSeconds(name: string): number | undefined {
    const option = this.take(name)
    return option && (option.value === '0' ? MAX_COUNT : countOf(option))
  }

  takeFlag(name: string): boolean {
    const value = this.take(name)?.value.toLowerCase() ?? 'false'
    if (!/^(?:true|false|1|0)$/.test(value)) throw invalidOption(name, 'true or false')
    return value === 'true' || value === '1'
  }

  /** Accepts these options, and warns that they have no effect. */
  ignore(names: string[]): void {
    for (const { name } of this.takeAll(...names)) this.warn(name)
  }

  warn(name: string, reason = 'Kairos has no such setting'): void {
    const warning = `The option ${name} of the database URL has no effect: ${reason}.`
    if (!this.warnings.includes(warning)) this.warnings.push(warning)
  }
}

export const invalidOption = (name: string, expected: string) =>
  new DatabaseSetupError(`${describeOption(name)} must be ${expected}.`)

export const isFromEnvironment = (name: string) => name.startsWith('PG')

/** Names an option at the start of a sentence. */
export const describeOption = (name: string) =>
  isFromEnvironment(name) ? `The environment variable ${name}` : `The option ${name} of the database URL`

function countOf({ name, value }: Option): number {
  if (/^[1-9]\d*$/.test(value) && Number(value) <= MAX_COUNT) return Number(value)
  throw invalidOption(name, `a number from 1 to ${MAX_COUNT}`)
}
