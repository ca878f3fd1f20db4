import pg from 'pg'
import { doubleQuoted } from '../quotes.ts'
import type { UrlOptions } from '../url-options.ts'

/** Run-time parameters of the server, by their names in lower case. */
export type Settings = ReadonlyMap<string, string>

/** Kairos reads and writes values exactly only under these, whatever the defaults of the database are. */
const REQUIRED: Settings = new Map([
  ['timezone', 'UTC'],
  ['datestyle', 'ISO'],
  ['bytea_output', 'hex'],
  ['extra_float_digits', '3'],
  ['standard_conforming_strings', 'on'],
  ['client_encoding', 'UTF8'],
  ['default_transaction_isolation', 'read committed'],
])

/** In libpq's `options`, white space separates words unless a backslash comes before it. */
const ARGUMENT = /(?:-c\s*|--)([\w.-]+)=((?:\\.|[^\s\\])*)|(?:\\.|\S)+/gs

/**
 * Takes the settings out of a URL. Kairos applies them itself, because PgBouncer refuses or drops them as
 * start-up parameters. Whatever else `options` holds, such as a provider's routing hint, is sent at start-up.
 */
export function takeSettings(options: UrlOptions, schema: string | undefined) {
  const settings = new Map<string, string>()
  const otherWords: string[] = []
  for (const [word, name, value = ''] of options.take('options')?.value.matchAll(ARGUMENT) ?? []) {
    if (name) settings.set(name.toLowerCase().replaceAll('-', '_'), value.replace(/\\(.)/gs, '$1'))
    else otherWords.push(word)
  }
  for (const name of ['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout']) {
    const option = options.take(name)
    if (option) settings.set(name, option.value)
  }

  if (settings.delete('statement_timeout')) options.warn('statement_timeout', 'limits.requestSeconds sets it')
  const required = new Map(REQUIRED)
  if (schema !== undefined) required.set('search_path', doubleQuoted(schema))
  for (const [name, value] of required) {
    const given = settings.get(name)?.toLowerCase() ?? value.toLowerCase()
    if (![value.toLowerCase(), schema].includes(given)) options.warn(name, `Kairos sets it to ${value}`)
    settings.set(name, value)
  }
  return { settings, startupOptions: otherWords.join(' ') || undefined }
}

/** A statement that applies settings to the session, or only to the open transaction. */
export function applySettings(settings: Settings, scope: 'session' | 'transaction'): string {
  const calls = Array.from(
    settings,
    ([name, value]) =>
      `set_config(${pg.escapeLiteral(name)}, ${pg.escapeLiteral(value)}, ${scope === 'transaction'})`,
  )
  return `select ${calls.join(', ')}`
}
