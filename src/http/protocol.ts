import type { AnswerEvent } from '../pipeline/answer-event.ts'
import type { SharedListener } from '../pipeline/endpoint.ts'
import type { Plugin } from '../pipeline/feature.ts'
import type { Operation } from '../pipeline/operation.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { OPTIONS, UNMATCHED } from '../pipeline/router.ts'
import { authenticator } from './authenticate.ts'
import { encode, hydrate } from './encode.ts'
import { addHeaders, exposedHeaders } from './headers.ts'
import { guard } from './origins.ts'
import { problem } from './problem.ts'

const needsCredentials = ({ isPublic }: Operation) => !isPublic
const isSystem = (_operation: Operation, resource: unknown) => resource === undefined

function admission(plugins: readonly Plugin[]): SharedListener[] {
  const identifying = plugins.some((plugin) => plugin.identify)
  return [
    { stage: 'authenticate', listener: guard, priority: Number.POSITIVE_INFINITY, permanent: true },
    ...(identifying
      ? [{ stage: 'authenticate', listener: authenticator(plugins), when: needsCredentials } as const]
      : []),
    // A limit stays when a user replaces the `authorize` stage.
    ...plugins.flatMap(({ throttle }): SharedListener[] =>
      throttle ? [{ stage: 'authorize', listener: throttle, permanent: true, when: needsCredentials }] : [],
    ),
  ]
}

/** The listeners and routes that HTTP itself calls for, whatever the features are. */
export function protocol(plugins: readonly Plugin[], patchTypes: string): Plugin {
  const exposed = exposedHeaders(plugins)

  function options({ route, outcome }: RequestEvent): void {
    outcome.headers.allow = route.allow?.join(', ') ?? ''
    if (route.allow?.includes('PATCH')) outcome.headers['accept-patch'] = patchTypes
  }

  function unmatched({ route }: RequestEvent): never {
    throw route.refusal
  }

  return {
    routes: [
      { operation: OPTIONS, listeners: { load: [options] } },
      { operation: UNMATCHED, listeners: { load: [unmatched] } },
    ],
    listeners: [
      ...admission(plugins),
      { stage: 'hydrate', listener: (event: RequestEvent) => hydrate(event), when: isSystem },
      { stage: 'problem', listener: problem },
      { stage: 'encode', listener: (event: AnswerEvent) => encode(event), when: isSystem },
      { stage: 'headers', listener: (event: AnswerEvent) => addHeaders(event, exposed) },
    ],
  }
}
