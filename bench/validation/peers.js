import { Type } from '@sinclair/typebox'
import { TypeCompiler } from '@sinclair/typebox/compiler'
import Ajv from 'ajv'
import { type } from 'arktype'
import * as v from 'valibot'
import { z } from 'zod'
import * as kairos from '../../dist/schema/index.js'

// `words` builds a schema that rejects unknown keys. `prepare` gives the library's fastest check,
// `passed` reads its result, and `messages` reads the faults of those that are timed on invalid data.

const jsonSchemaWords = {
  struct: (fields) => Type.Object(fields, { additionalProperties: false }),
  list: (items) => Type.Array(items),
  dict: (values) => Type.Record(Type.String(), values),
  string: (bounds) => Type.String(bounds && { minLength: bounds.min, maxLength: bounds.max }),
  int: (bounds) => Type.Integer(bounds && { minimum: bounds.min, maximum: bounds.max }),
  bool: () => Type.Boolean(),
  oneOf: (values) => Type.Union(values.map((value) => Type.Literal(value))),
  optional: (inner) => Type.Optional(inner),
}

export const peers = {
  Kairos: {
    words: { ...kairos, list: kairos.listOf },
    prepare: kairos.compile,
    passed: (result) => result.ok,
    messages: (result) => result.issues.map((issue) => issue.message),
  },
  Ajv: {
    words: {
      ...jsonSchemaWords,
      dict: (values) => Type.Unsafe({ type: 'object', additionalProperties: values }),
      oneOf: (values) => Type.Unsafe({ enum: values }),
    },
    prepare: (schema) => new Ajv().compile(schema),
    passed: (result) => result,
  },
  TypeBox: {
    words: jsonSchemaWords,
    prepare(schema) {
      const compiled = TypeCompiler.Compile(schema)
      return (data) => compiled.Check(data)
    },
    passed: (result) => result,
  },
  ArkType: {
    words: {
      struct: (fields) => type({ '+': 'reject', ...fields }),
      list: (items) => items.array(),
      dict: (values) => type({ '[string]': values }),
      string: (bounds) => type(bounds ? `${bounds.min} <= string <= ${bounds.max}` : 'string'),
      int: (bounds) => type(bounds ? `${bounds.min} <= number.integer <= ${bounds.max}` : 'number.integer'),
      bool: () => type('boolean'),
      oneOf: (values) => type.enumerated(...values),
      optional: (inner) => inner.optional(),
    },
    prepare: (schema) => schema.allows,
    passed: (result) => result,
  },
  Zod: {
    words: {
      struct: z.strictObject,
      list: z.array,
      dict: (values) => z.record(z.string(), values),
      string: (bounds) => (bounds ? z.string().min(bounds.min).max(bounds.max) : z.string()),
      int: (bounds) => (bounds ? z.int().min(bounds.min).max(bounds.max) : z.int()),
      bool: z.boolean,
      oneOf: z.enum,
      optional: z.optional,
    },
    prepare: (schema) => (data) => schema.safeParse(data),
    passed: (result) => result.success,
    messages: (result) => result.error.issues.map((issue) => issue.message),
  },
  Valibot: {
    words: {
      struct: v.strictObject,
      list: v.array,
      dict: (values) => v.record(v.string(), values),
      string: (bounds) =>
        bounds ? v.pipe(v.string(), v.minLength(bounds.min), v.maxLength(bounds.max)) : v.string(),
      int: (bounds) =>
        v.pipe(v.number(), v.integer(), ...(bounds ? [v.minValue(bounds.min), v.maxValue(bounds.max)] : [])),
      bool: v.boolean,
      oneOf: v.picklist,
      optional: v.optional,
    },
    prepare: (schema) => v.safeParser(schema),
    passed: (result) => result.success,
    messages: (result) => result.issues.map((issue) => issue.message),
  },
}
