import { type Awaitable, andThen, orElse } from '../../controller/awaitable.ts'
import type { Credentials } from '../../model/model.ts'
import { apiKeyChecker } from '../access/api-keys.ts'
import { unauthenticated } from '../access/grants.ts'
import { limitRate } from '../access/rate-limit.ts'
import { tokenChecker } from '../access/tokens.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import type { User } from '../types.ts'

/** Tells who an `Authorization` header stands for, or throws a 401. */
export type Identify = (authorization: string) => Awaitable<User>

export async function createIdentify({ keys, jwt }: Credentials): Promise<Identify> {
  const byKey = apiKeyChecker(keys)
  const byToken = jwt && (await tokenChecker(jwt))
  return (authorization) => {
    const text = /^Bearer +(\S+)$/i.exec(authorization)?.[1]
    if (text === undefined) throw unauthenticated('Send a token or a key as Authorization: Bearer.')
    const user = byKey(text) ?? byToken?.(text)
    if (!user) throw unauthenticated('The token or key is not valid.', 'invalid_token')
    return user
  }
}

/** Bad credentials are refused even where none are needed, so that a client hears of them. */
export function authenticate(event: RequestEvent): Awaitable<unknown> {
  const { identify } = event.exchange.service
  const authorization = identify && !event.user ? event.header('authorization') : null
  if (!identify || authorization === null) return
  return orElse(
    () => andThen(identify(authorization), (user) => event.setParameter('user', user)),
    (error) => {
      limitRate(event)
      throw error
    },
  )
}
