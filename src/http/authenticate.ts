import { type Awaitable, andThen, orElse } from '../controller/awaitable.ts'
import { HttpError } from '../controller/http-error.ts'
import type { Plugin } from '../pipeline/feature.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import type { User } from '../pipeline/types.ts'

export function unauthenticated(
  message: string,
  code: 'unauthorized' | 'invalid_token' = 'unauthorized',
): HttpError {
  const challenge = code === 'unauthorized' ? 'Bearer' : `Bearer error="${code}"`
  return new HttpError(401, message, { code, headers: { 'www-authenticate': challenge } })
}

/** The 401 or 403 for `action`, such as "read books". */
export function notAllowed({ user }: RequestEvent, action: string): HttpError {
  if (user) return new HttpError(403, `You may not ${action}.`)
  return unauthenticated(`To ${action}, send a token or a key as Authorization: Bearer.`)
}

function identify(plugins: readonly Plugin[], authorization: string): Awaitable<User> {
  const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1]
  if (token === undefined) throw unauthenticated('Send a token or a key as Authorization: Bearer.')
  for (const plugin of plugins) {
    const user = plugin.identify?.(token)
    if (user) return user
  }
  throw unauthenticated('The token or key is not valid.', 'invalid_token')
}

/** The listener that sets `event.user`. It refuses bad credentials even where none are needed. */
export function authenticator(plugins: readonly Plugin[]): (event: RequestEvent) => Awaitable<unknown> {
  return (event) => {
    const authorization = event.user ? null : event.header('authorization')
    if (authorization === null) return
    return orElse(
      () => andThen(identify(plugins, authorization), (user) => event.setParameter('user', user)),
      (error) => {
        // The request ends here, and guessing at credentials must still count against the limit.
        for (const plugin of plugins) plugin.throttle?.(event)
        throw error
      },
    )
  }
}
