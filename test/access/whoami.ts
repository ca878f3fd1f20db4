import { startApi } from '../support/api.ts'
import { bearer } from '../support/tokens.ts'

/** An API with this `auth`, where `ask(token)` answers with the user that listeners see. */
export async function startWhoami(auth) {
  const started = await startApi({
    auth,
    resources: {
      things: { fields: { name: 'string' }, access: { read: 'user', create: 'admin', whoami: 'anyone' } },
    },
  })
  started.api.resource('things').action('whoami', ({ user }) => ({ user }), { on: 'collection' })
  const ask = async (token) => started.post('/things/whoami', undefined, bearer(await token))
  return { ...started, ask, statusOf: async (token) => (await ask(token)).status }
}
