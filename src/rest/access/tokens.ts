import type { JWTPayload, JWTVerifyGetKey } from 'jose'
import { HttpError } from '../../controller/http-error.ts'
import { valueAt } from '../../formats/json/pointer.ts'
import type { Jwt } from '../../model/model.ts'
import type { User } from '../types.ts'
import { unauthenticated } from './grants.ts'

const SHARED = ['HS256']
const PUBLIC = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
]

/** A token with an unknown key makes Kairos look for new keys, but not more often than this. */
const KEY_REFRESH_MS = 1000

export const secretOf = (jwt: Jwt): Uint8Array => new TextEncoder().encode(jwt.secret)

/** `realm_access.roles` reaches into a claim, unless a claim has that whole name. */
function rolesIn(claims: JWTPayload, name: string): string[] {
  const roles = valueAt(claims, [name]) ?? valueAt(claims, name.split('.'))
  const list = typeof roles === 'string' ? roles.split(' ') : Array.isArray(roles) ? roles : []
  return list.filter((role) => typeof role === 'string')
}

const NO_KEY = ['ERR_JWKS_NO_MATCHING_KEY', 'ERR_JWKS_MULTIPLE_MATCHING_KEYS', 'ERR_JOSE_NOT_SUPPORTED']

/** That the keys cannot be had is no fault of the token's. */
function orUnavailable(getKey: JWTVerifyGetKey): JWTVerifyGetKey {
  return async (header, token) => {
    try {
      return await getKey(header, token)
    } catch (cause) {
      if (NO_KEY.includes((cause as { code?: string }).code ?? '')) throw cause
      const options = { code: 'unavailable', headers: { 'retry-after': '1' }, cause }
      throw new HttpError(503, 'The keys that tokens are checked with cannot be fetched.', options)
    }
  }
}

function reasonOf(error: unknown): string {
  const { code, claim } = error as { code?: string; claim?: string }
  if (code === 'ERR_JWT_EXPIRED') return 'The token has expired.'
  return claim
    ? `The claim "${claim}" of the token is missing or not accepted.`
    : 'The token or key is not valid.'
}

export async function tokenChecker(jwt: Jwt): Promise<(token: string) => Promise<User>> {
  const { createRemoteJWKSet, jwtVerify } = await import('jose')
  const { jwks, issuer, audience, rolesClaim } = jwt
  const secret = jwks
    ? undefined
    : await crypto.subtle.importKey('raw', secretOf(jwt), { name: 'HMAC', hash: 'SHA-256' }, false, [
        'verify',
      ])
  const getKey = secret
    ? () => secret
    : orUnavailable(createRemoteJWKSet(new URL(jwks as string), { cooldownDuration: KEY_REFRESH_MS }))
  const options = { algorithms: jwks ? PUBLIC : SHARED, issuer, audience, requiredClaims: ['sub'] }

  return async (token) => {
    try {
      const { payload: claims } = await jwtVerify(token, getKey, options)
      const id = Number.isSafeInteger(claims.sub) ? String(claims.sub) : claims.sub
      if (typeof id !== 'string' || id === '')
        throw unauthenticated(reasonOf({ claim: 'sub' }), 'invalid_token')
      return { id, roles: rolesIn(claims, rolesClaim), claims }
    } catch (error) {
      throw error instanceof HttpError ? error : unauthenticated(reasonOf(error), 'invalid_token')
    }
  }
}
