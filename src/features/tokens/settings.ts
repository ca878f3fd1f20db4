import { optionalKey } from '../../model/definition-schema.ts'
import type { Place } from '../../model/place.ts'
import { dict, struct } from '../../schema/builders.ts'
import { string, url } from '../../schema/leaf-builders.ts'

export interface Jwt {
  readonly secret?: string
  readonly jwks?: string
  readonly issuer?: string
  readonly audience?: string
  readonly rolesClaim: string
}

export interface Credentials {
  readonly jwt?: Jwt
  /** API keys by name. */
  readonly keys: ReadonlyMap<string, string>
}

interface Definition {
  readonly jwt?: Partial<Jwt>
  readonly keys?: Readonly<Record<string, string>>
}

const MIN_SECRET_BYTES = 32
const MAKE_A_SECRET = 'Make one with: openssl rand -hex 32'

const name = string({ min: 1 })

export const AUTH_KEYS = {
  jwt: optionalKey(
    'Accepts JSON Web Tokens.',
    struct({
      secret: optionalKey('The shared secret, of at least 32 bytes.', string()),
      jwks: optionalKey('The URL of the public keys.', url()),
      issuer: optionalKey('What the claim iss must be.', name),
      audience: optionalKey('What the claim aud must hold.', name),
      rolesClaim: optionalKey('The claim that lists the roles. "roles" by default.', name),
    }),
  ),
  keys: optionalKey('API keys by name. The name is the user id and the role.', dict(string())),
}

/** Checks `auth.jwt` and `auth.keys`. Undefined where there is neither. */
export function readCredentials({ jwt, keys = {} }: Definition, place: Place): Credentials | undefined {
  if (!jwt && Object.keys(keys).length === 0) return undefined
  if (jwt && (jwt.secret === undefined) === (jwt.jwks === undefined)) {
    place.at('jwt').key.fault('Expected either secret or jwks.', 'Give exactly one of them.')
  } else if (jwt?.secret !== undefined && Buffer.byteLength(jwt.secret) < MIN_SECRET_BYTES) {
    place.at('jwt', 'secret').fault(`A secret needs at least ${MIN_SECRET_BYTES} bytes.`, MAKE_A_SECRET)
  }
  const seen = new Set<string>()
  for (const [, key, at] of place.at('keys').entries(keys)) {
    if (!/^[!-~]+$/.test(key))
      at.fault('An API key is ASCII text with no spaces, and not empty.', MAKE_A_SECRET)
    else if (seen.has(key)) at.fault('Two names have this API key.', MAKE_A_SECRET)
    seen.add(key)
  }
  return {
    jwt: jwt && { ...jwt, rolesClaim: jwt.rolesClaim ?? 'roles' },
    keys: new Map(Object.entries(keys)),
  }
}
