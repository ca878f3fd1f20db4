import type { Feature } from '../../pipeline/feature.ts'
import type { Credentials } from './settings.ts'
import { AUTH_KEYS, readCredentials } from './settings.ts'

function securityScheme({ jwt, keys }: Credentials): object {
  const kinds = [jwt && 'A JSON Web Token', keys.size > 0 && (jwt ? 'an API key' : 'An API key')]
  const description = `${kinds.filter(Boolean).join(' or ')}.`
  return { type: 'http', scheme: 'bearer', bearerFormat: jwt && 'JWT', description }
}

/** Recognises callers by a JSON Web Token or an API key. */
export const tokens: Feature<Credentials> = {
  name: 'tokens',
  keys: { auth: AUTH_KEYS },
  configure: ({ auth }, place) =>
    typeof auth === 'object' ? readCredentials(auth, place.at('auth')) : undefined,
  secrets: ({ jwt, keys }) => [...keys.values(), jwt?.secret ?? ''],
  describe: (credentials) => ({ securityScheme: securityScheme(credentials) }),
  async start(_host, { jwt, keys }) {
    const byKey = (await import('./api-keys.ts')).apiKeyChecker(keys)
    const byToken = jwt && (await (await import('./jwt.ts')).tokenChecker(jwt))
    return { identify: (token) => byKey(token) ?? byToken?.(token) }
  },
}
