import type { Bounds } from '../../schema/tree.ts'

/** A JSON Schema, as plain data. */
export interface JsonSchema {
  [keyword: string]: unknown
}

/** Reports a rule that is left out, and gives the keywords that note it. */
export type ReportLoss = (rule: string) => JsonSchema

export function defined(keywords: JsonSchema): JsonSchema {
  return Object.fromEntries(Object.entries(keywords).filter(([, value]) => value !== undefined))
}

export function counted({ min, max }: Bounds, unit: 'Length' | 'Items' | 'Properties'): JsonSchema {
  return defined({ [`min${unit}`]: min || undefined, [`max${unit}`]: max })
}

/** Joins keywords, and keeps every comment. */
export function merge(...parts: JsonSchema[]): JsonSchema {
  const comments = new Set(parts.flatMap((part) => part.$comment ?? []))
  return defined(Object.assign({}, ...parts, { $comment: [...comments].join('\n') || undefined }))
}

const isOnly = (schema: JsonSchema, keyword: string) => keyword in schema && Object.keys(schema).length === 1

// A list of types would be shorter, but strict validators refuse it for anything but null.
export function anyOf(options: readonly JsonSchema[]): JsonSchema {
  const flat = options.flatMap((option) =>
    isOnly(option, 'anyOf') ? (option.anyOf as JsonSchema[]) : [option],
  )
  return flat.length > 1 ? { anyOf: flat } : (flat[0] ?? { not: {} })
}

export function orNull(schema: JsonSchema): JsonSchema {
  const { type, enum: values, anyOf: options } = schema
  if (Array.isArray(type) || type === 'null' || Object.keys(schema).length === 0) return schema
  if (Array.isArray(values)) {
    return defined({ ...schema, type: type && [type, 'null'], enum: [...new Set([...values, null])] })
  }
  if (type) return { ...schema, type: [type, 'null'] }
  if (!Array.isArray(options)) return { anyOf: [schema, { type: 'null' }] }
  return options.some((option) => option.type === 'null')
    ? schema
    : { ...schema, anyOf: [...options, { type: 'null' }] }
}
