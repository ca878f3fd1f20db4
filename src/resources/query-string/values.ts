import type { FieldTypeName } from '../../model/field-types.ts'
import type { Field } from '../../model/model.ts'
import { canonical } from '../../query/values.ts'
import { fromText } from '../../schema/from-text.ts'
import { unwrap } from '../../schema/inspect.ts'
import { Fault } from '../../schema/issues.ts'
import {
  bigint,
  bool,
  bytes,
  date,
  datetime,
  decimal,
  float,
  int,
  string,
  uuid,
} from '../../schema/leaf-builders.ts'
import { checkLeaf } from '../../schema/leaves.ts'
import type { LeafNode, Schema } from '../../schema/tree.ts'
import { validate } from '../../schema/validate.ts'
import { expectation } from '../../schema/wording.ts'

/** A field's bounds do not hold in a query: `price[lt]=9.999` is a fair question. */
const PLAIN_TYPES: Partial<Record<FieldTypeName, Schema & LeafNode>> = {
  uuid: uuid(),
  int: int(),
  bigint: bigint(),
  float: float(),
  decimal: decimal(),
  bool: bool(),
  date: date(),
  datetime: datetime(),
  bytes: bytes(),
}

const TEXT = string()
const BAD_TEXT = new Fault('invalid_format', 'Expected text with no NUL character.')

function readLeaf(schema: Schema & LeafNode, text: string): unknown {
  const value = checkLeaf(schema, fromText(schema, text))
  const isWrongType = value instanceof Fault && value.code === 'invalid_type'
  return isWrongType ? new Fault('invalid_type', `Expected ${expectation(schema)}.`) : value
}

export const readText = (text: string): string | Fault => (text.includes('\0') ? BAD_TEXT : text)

export const readFlag = (text: string) =>
  readLeaf(PLAIN_TYPES.bool as Schema & LeafNode, text) as boolean | Fault

/** Text from a URL as a value of a field, or a `Fault`. */
export function readValue(field: Field, text: string): unknown {
  if (field.type === 'int' && /^[1-9]\d{0,14}$/.test(text)) return Number(text)
  if (field.type === 'enum') return checkLeaf({ kind: 'oneOf', values: field.options ?? [] }, text)
  const schema = PLAIN_TYPES[field.type]
  if (!schema) return readText(text)
  // A plus sign that was not percent-encoded arrives as a space.
  const restored =
    field.type === 'datetime' ? text.replace(/(?<=:\d\d(?:\.\d{1,20})?) (?=\d\d:\d\d$)/, '+') : text
  const value = readLeaf(schema, field.type === 'bytes' ? text.replaceAll(' ', '+') : restored)
  return value instanceof Fault ? value : canonical(field, value)
}

/** Text from a URL as an item of a list field, or a `Fault`. */
export function readItem(field: Field, text: string): unknown {
  const { core } = unwrap(field.schema)
  const items = core.kind === 'list' ? core.items : TEXT
  if (readText(text) instanceof Fault) return BAD_TEXT
  const value = fromText(items, text, { json: false })
  const result = validate(items, value)
  if (result.ok) return result.value
  const fault = result.issues.find(({ code }) => code !== 'too_small' && code !== 'too_big')
  return fault ? new Fault(fault.code, fault.message, fault.hint) : value
}
