import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import { HttpError, type ProblemError } from '../../controller/http-error.ts'
import { isMap, setKey } from '../../formats/document.ts'
import { notAllowed } from '../../http/authenticate.ts'
import { mediaTypeOf } from '../../http/media-types.ts'
import type { Field } from '../../model/model.ts'
import { checkRow, isSameValue, timestamp } from '../../model/rows.ts'
import { errorsOf, invalid } from '../../pipeline/errors.ts'
import type { Row } from '../../query/query.ts'
import { canonical } from '../../query/values.ts'
import { validate } from '../../schema/validate.ts'
import { copyData, getOwn } from '../../schema/values.ts'
import type { ResourceEvent } from '../event.ts'
import { JSON_PATCH } from '../formats/negotiation.ts'
import { jsonPatch } from '../rows/json-patch.ts'
import { mergePatch } from '../rows/merge-patch.ts'
import { checkRefs } from '../rows/refs.ts'
import { fieldError, keyChanged } from '../rows/writes.ts'

/** Leaves a counter room to go on after a key that a client chose. */
const MAX_CHOSEN_KEY = 2 ** 52

const readOnly = (field: Field) => fieldError(field, 'read_only', 'This field cannot be set. Leave it out.')
const mayLack = (field: Field) => field.readOnly

function rowIn(event: ResourceEvent, body: unknown): Row {
  if (isMap(body)) return body
  throw invalid(errorsOf(checkRow(event.model, body).issues))
}

/** Checks the row that the client's `sent` leads to, and makes it the `input`. */
function accept(event: ResourceEvent, data: Row, sent: Row, errors: ProblemError[]): Awaitable<void> {
  const { model, previous } = event
  const { row, issues } = checkRow(model, data, { known: previous, mayLack })
  // Whether updatedAt moves must not tell a client that it has guessed a hidden value.
  if (
    previous &&
    model.fields.some((field) => !event.access.shows(field) && Object.hasOwn(sent, field.name))
  ) {
    for (const { name, timestamp: kind } of model.fields)
      if (kind === 'updated') row[name] = timestamp(previous[name])
  }
  return andThen(checkRefs(event, row, sent), (refErrors) => {
    if (errors.length + issues.length + refErrors.length > 0)
      throw invalid([...errorsOf(issues), ...errors, ...refErrors])
    event.validated = row
    event.input = event.exchange.service.hasHooks ? copyData(row) : row
  })
}

function setOwner(event: ResourceEvent, data: Row): void {
  const { model, user } = event
  const { owner } = model
  if (!owner || (!user && owner.nullable)) return
  const id = event.access.ownerId(model)
  if (!user) throw notAllowed(event, `create ${model.name}`)
  if (id === undefined)
    throw new HttpError(403, `Your id does not fit ${owner.name}, so you can own no row here.`)
  setKey(data, owner.name, id)
}

export function validatePost(event: ResourceEvent): Awaitable<void> {
  const sent = rowIn(event, event.input)
  const data = { ...sent }
  const errors: ProblemError[] = []
  for (const field of event.model.fields) {
    const value = getOwn(sent, field.name)
    if (value === undefined) continue
    if (field.readOnly) {
      delete data[field.name]
      const isOwnId =
        field === event.model.owner && canonical(field, value) === (event.access.ownerId(event.model) ?? null)
      if (value !== null && !isOwnId) errors.push(readOnly(field))
    } else if (
      field.generated === 'counter' &&
      Number(canonical(field, value)) > MAX_CHOSEN_KEY &&
      field.type === 'int'
    ) {
      errors.push(fieldError(field, 'too_big', `Expected at most ${MAX_CHOSEN_KEY}.`))
    }
  }
  setOwner(event, data)
  return accept(event, data, sent, errors)
}

/** What `GET` gave can be sent back, even when it is old: the fields that a client cannot set are ignored. */
export function validatePut(event: ResourceEvent): Awaitable<void> {
  const { model, previous } = event
  const sent = rowIn(event, event.input)
  const data = { ...sent }
  const errors: ProblemError[] = []
  for (const field of model.fields) {
    const { name } = field
    const isKept =
      field.readOnly || ((!event.access.shows(field) || field.generated) && getOwn(sent, name) === undefined)
    if (isKept) setKey(data, name, previous?.[name])
  }
  if (!previous) setOwner(event, data)
  for (const [index, field] of model.key.entries()) {
    const key = previous ? previous[field.name] : [event.key].flat()[index]
    const given = getOwn(data, field.name)
    if (given !== undefined && given !== key && canonical(field, given) !== key)
      errors.push(keyChanged(field))
    setKey(data, field.name, key)
  }
  return accept(event, data, sent, errors)
}

/** The fields that a patch gives a value, with that value. To a patch, a hidden field is not there. */
function patchedFields(event: ResourceEvent, previous: Row): Row {
  const { model, input: patch } = event
  const isReadable = event.access.canRead(model, previous)
  const visible = event.access.redact(model, previous)
  if (mediaTypeOf(event.header('content-type') ?? '') !== JSON_PATCH) {
    const merged = Object.entries(rowIn(event, patch)).map(([name, value]) => [
      name,
      mergePatch(isReadable ? getOwn(visible, name) : undefined, value),
    ])
    return Object.fromEntries(merged)
  }
  // Each of its operations tells something of the row, if only by failing.
  if (!isReadable) throw notAllowed(event, 'send a JSON Patch for a row that you cannot read')
  const patched = rowIn(event, jsonPatch(visible, patch, event.limits))
  const removed = Object.keys(visible).map((name) => [
    name,
    model.fieldsByName.get(name)?.nullable ? null : undefined,
  ])
  return { ...Object.fromEntries(removed), ...patched }
}

export function validatePatch(event: ResourceEvent): Awaitable<void> {
  const { model } = event
  const previous = event.previous as Row
  const sent = patchedFields(event, previous)
  const data = { ...previous, ...sent }
  const errors: ProblemError[] = []
  for (const field of model.fields) {
    const { name } = field
    const isKey = model.key.includes(field)
    if (!Object.hasOwn(sent, name) || !(isKey || field.readOnly)) continue
    const isKnown = isKey || (event.access.shows(field) && event.access.canRead(model, previous))
    const isSame = isSameValue(sent[name], previous[name]) || canonical(field, sent[name]) === previous[name]
    if (!(isKnown && isSame)) errors.push(isKey ? keyChanged(field) : readOnly(field))
    setKey(data, name, previous[name])
  }
  return accept(event, data, sent, errors)
}

/** Checks the body of an action against its `input`. */
export function validateInput(event: ResourceEvent): void {
  const schema = event.route.operation.custom?.input
  if (!schema) return
  // An empty map stands for a missing body, so that each required field is named.
  const result = validate(schema, event.input === undefined && schema.kind === 'struct' ? {} : event.input)
  if (!result.ok) throw invalid(errorsOf(result.issues))
  event.input = result.value
}
