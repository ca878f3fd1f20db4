import { andThen } from '../controller/awaitable.ts'
import { shorthand } from '../notations/shorthand/shorthand.ts'
import type { StageListeners } from '../pipeline/endpoint.ts'
import type { Schema } from '../schema/tree.ts'
import { isSchema } from '../schema/validate.ts'
import type { ResourceEvent } from './event.ts'
import { JSON_PATCH } from './formats/negotiation.ts'
import type { ResourceOperation } from './operation.ts'
import { resourceOperation } from './operation.ts'
import { authorize } from './stages/authorize.ts'
import { decodeBody, decodeQuery, negotiate } from './stages/decode.ts'
import { encodeAnswer, hydrateAnswer } from './stages/encode.ts'
import { decodeLinks, saveLinks, saveUnlinks, validateLinks } from './stages/links.ts'
import { checkPreconditions, loadList, loadRow } from './stages/load.ts'
import { presentList, presentResult, presentRow } from './stages/present.ts'
import { awaitDbCalls, deleteRow, saveRow } from './stages/save.ts'
import { validateInput, validatePatch, validatePost, validatePut } from './stages/validate.ts'

/** An operation, and Kairos's own listeners of each of its stages. */
export interface OperationEntry {
  readonly operation: ResourceOperation
  readonly listeners: StageListeners
}

const COMMON = { authorize: [authorize], hydrate: [hydrateAnswer], encode: [encodeAnswer] }
const LOADING = { load: [loadRow, checkPreconditions] }
const READING = { ...COMMON, decode: [negotiate, decodeQuery] }
const WRITING = {
  ...COMMON,
  decode: [negotiate, decodeQuery, decodeBody],
  save: [awaitDbCalls, saveRow],
  present: [presentRow],
}
const LINKING = { ...COMMON, ...LOADING, decode: [decodeQuery, decodeLinks], validate: [validateLinks] }

const read = (name: string, properties: Partial<ResourceOperation>, listeners: StageListeners) => ({
  operation: resourceOperation(name, { rules: ['read'], ...properties }),
  listeners,
})

const write = (name: string, properties: Partial<ResourceOperation>, listeners: StageListeners) => ({
  operation: resourceOperation(name, {
    method: name.toUpperCase(),
    writes: true,
    rules: ['update'],
    ...properties,
  }),
  listeners,
})

const patchTypeOf = (body: unknown) => (Array.isArray(body) ? JSON_PATCH : undefined)

/** The requests that every resource knows. */
export const STANDARD = {
  gets: read(
    'gets',
    { on: 'collection', query: 'list' },
    { ...READING, load: [loadList], present: [presentList] },
  ),
  get: read('get', {}, { ...READING, ...LOADING, present: [presentRow] }),
  post: write(
    'post',
    { on: 'collection', rules: ['create'], body: 'rows' },
    { ...WRITING, validate: [validatePost] },
  ),
  put: write(
    'put',
    { body: 'row', createsIfMissing: true },
    { ...WRITING, ...LOADING, validate: [validatePut] },
  ),
  patch: write(
    'patch',
    { body: 'patch', mediaTypeOf: patchTypeOf },
    { ...WRITING, ...LOADING, validate: [validatePatch] },
  ),
  delete: write(
    'delete',
    { rules: ['delete'], query: 'none' },
    { ...COMMON, ...LOADING, decode: [decodeQuery], save: [awaitDbCalls, deleteRow] },
  ),
  link: write('link', { query: 'none' }, { ...LINKING, save: [awaitDbCalls, saveLinks] }),
  unlink: write('unlink', { query: 'none' }, { ...LINKING, save: [awaitDbCalls, saveUnlinks] }),
} satisfies Record<string, OperationEntry>

interface CustomOptions {
  readonly on?: 'item' | 'collection'
  readonly input?: Schema | Readonly<Record<string, unknown>>
  readonly description?: string
}

/** A user's action (for the method `POST`) or verb. */
export function customOperation(
  name: string,
  method: string,
  run: (event: ResourceEvent) => unknown,
  { on = 'item', input, description }: CustomOptions = {},
): OperationEntry {
  if (typeof run !== 'function') throw new TypeError(`"${name}" needs a function to run.`)
  if (on !== 'item' && on !== 'collection') throw new TypeError('The option on is "item" or "collection".')
  const schema = input === undefined || isSchema(input) ? input : shorthand(input, { unknownKeys: 'reject' })
  const rules = method === 'POST' ? [name, 'update'] : [method, name, 'update']
  const save = (event: ResourceEvent) => andThen(run(event), (result) => event.setParameter('data', result))
  return write(
    name,
    { method, on, rules, body: 'input', custom: { input: schema, description } },
    {
      ...COMMON,
      ...(on === 'item' && LOADING),
      decode: [negotiate, decodeBody],
      validate: [validateInput],
      save: [save],
      present: [presentResult],
    },
  )
}
