import { authenticate } from '../stages/authenticate.ts'
import { authorize } from '../stages/authorize.ts'
import { decodeBody, decodeQuery, negotiate } from '../stages/decode.ts'
import { hydrate } from '../stages/hydrate.ts'
import { decodeLinks, saveLinks, saveUnlinks, validateLinks } from '../stages/links.ts'
import { loadList, loadRow } from '../stages/load.ts'
import { checkPreconditions } from '../stages/preconditions.ts'
import { presentList, presentRow } from '../stages/present.ts'
import { awaitDbCalls, deleteRow, saveRow } from '../stages/save.ts'
import { validatePatch, validatePost, validatePut } from '../stages/validate.ts'
import { operation, type StageListeners } from './operation.ts'

export const ADMISSION: StageListeners = { authenticate: [authenticate], authorize: [authorize] }
export const LOADING: StageListeners = { load: [loadRow, checkPreconditions] }

const READING = { ...ADMISSION, decode: [negotiate, decodeQuery], hydrate: [hydrate] }
const WRITING = {
  ...READING,
  decode: [...READING.decode, decodeBody],
  save: [awaitDbCalls, saveRow],
  present: [presentRow],
}
const LINKING = { ...ADMISSION, ...LOADING, decode: [decodeQuery, decodeLinks], hydrate: [hydrate] }

const read = (name: string, listeners: StageListeners) => operation(name, { rules: ['read'], listeners })
const write = (name: string, rule: string, listeners: StageListeners) =>
  operation(name, { writes: true, rules: [rule], listeners })

/** The requests that every resource knows, and the listeners of each stage. */
export const STANDARD = {
  gets: read('gets', { ...READING, load: [loadList], present: [presentList] }),
  get: read('get', { ...READING, ...LOADING, present: [presentRow] }),
  post: write('post', 'create', { ...WRITING, validate: [validatePost] }),
  put: write('put', 'update', { ...WRITING, ...LOADING, validate: [validatePut] }),
  patch: write('patch', 'update', { ...WRITING, ...LOADING, validate: [validatePatch] }),
  delete: write('delete', 'delete', {
    ...READING,
    ...LOADING,
    decode: [decodeQuery],
    save: [awaitDbCalls, deleteRow],
  }),
  link: write('link', 'update', { ...LINKING, validate: [validateLinks], save: [awaitDbCalls, saveLinks] }),
  unlink: write('unlink', 'update', {
    ...LINKING,
    validate: [validateLinks],
    save: [awaitDbCalls, saveUnlinks],
  }),
}
