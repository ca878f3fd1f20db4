import { SignJWT } from 'jose'

export const SECRET = 'a secret that is only for tests, and long enough'

/** A token with these claims, signed with `SECRET` unless a key is given. */
export function sign(claims, { key = Buffer.from(SECRET), ...header } = {}) {
  return new SignJWT(claims).setProtectedHeader({ alg: 'HS256', ...header }).sign(key)
}

export const bearer = (token) => ({ authorization: `Bearer ${token}` })

/** The headers of a request from this user. */
export const signedIn = async (sub, ...roles) => bearer(await sign({ sub, roles }))
