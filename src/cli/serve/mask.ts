import { unescape as decode } from 'node:querystring'
import type { Model } from '../../model/model.ts'

/** Takes secrets out of a text. */
export type Mask = (text: string) => string

/** To hide a shorter text would garble ordinary words, and so give it away. */
const SHORTEST_SECRET = 6
const URL_PASSWORD = /(:\/\/[^\s:/@]{0,200}:)([^\s/]{1,500})@/g
const TOKEN = /\beyJ[\w-]{8,4000}\.[\w-]+\.[\w-]*|(?<=\bBearer )[\w.~+/=-]{8,}/g

export const maskCredentials: Mask = (text) => text.replace(URL_PASSWORD, '$1***@').replace(TOKEN, '***')

function secretsOf({ secrets, database, resources }: Model): string[] {
  const sources = [...resources.values()].flatMap(({ source }) => source ?? [])
  const urls = [database, ...sources.map(({ url }) => url)].join(' ')
  const passwords = [...urls.matchAll(URL_PASSWORD)].flatMap(([, , password = '']) => [
    password,
    decode(password),
  ])
  return [...secrets, ...passwords, ...sources.flatMap(({ headers }) => Object.values(headers))]
}

/** Also hides the secrets of the API file, which a hook or a library may quote in an error. */
export function maskFor(model: Model): Mask {
  const secrets = secretsOf(model).filter((secret) => secret.length >= SHORTEST_SECRET)
  return (text) => maskCredentials(secrets.reduce((masked, secret) => masked.replaceAll(secret, '***'), text))
}
