import type { Ajv2020, ErrorObject, ValidateFunction } from 'ajv/dist/2020.js'
import { fromPointer } from '../formats/json/pointer.ts'
import { onFirstUse } from '../formats/library.ts'
import { withoutDuplicates } from '../schema/duplicates.ts'
import { schemaError } from '../schema/issues.ts'
import type { Linked } from './link.ts'
import { hasCollectionOption, mapSubschemas, NOTHING, type Subschema } from './subschema.ts'

const ajv2020 = onFirstUse<typeof import('ajv/dist/2020.js')>('ajv/dist/2020.js')
const ajvFormats = onFirstUse<typeof import('ajv-formats')>('ajv-formats')

/** One reason why a value does not fit a subschema. */
export interface Failure {
  readonly keyword: string
  /** The key or index of the entry that it is about, if it is not about the value itself. */
  readonly key?: string | undefined
  /** The schema below `keyword` that was not met. Without one, the keyword itself failed. */
  readonly inner?: Subschema | undefined
  readonly params: Readonly<Record<string, unknown>>
}

/** Judges a value by a schema that another one holds. */
export type Delegate = (schema: Subschema, value: unknown) => boolean

/** Runs Ajv on the keywords of one subschema. */
export type Check = (value: unknown, delegate: Delegate) => readonly Failure[]

/** What the generated code has as `this`. */
interface Call {
  readonly schema: Subschema
  readonly inner: readonly Subschema[]
  readonly delegate: Delegate
}

/** The keyword that stands in for a nested schema. Its value is an index into `inner`. */
const NESTED = 'nested'
/** Ajv nests the code of each branch inside that of the one before, and overflows the stack near 2,000. */
const MAX_BRANCHES = 200
const NONE: readonly Failure[] = []

/** Stand-ins for keywords where Ajv's own would fail or be slow. Each says when it is needed. */
const STAND_INS: Record<
  string,
  { isNeeded(schema: Subschema): boolean; test(call: Call, value: unknown): boolean }
> = {
  anyOf: {
    isNeeded: ({ anyOf = [] }) => anyOf.length > MAX_BRANCHES,
    test: ({ schema: { anyOf = [] }, delegate }, value) => anyOf.some((branch) => delegate(branch, value)),
  },
  oneOf: {
    isNeeded: ({ oneOf = [] }) => oneOf.length > MAX_BRANCHES,
    test: ({ schema: { oneOf = [] }, delegate }, value) =>
      oneOf.filter((branch) => delegate(branch, value)).length === 1,
  },
  // Ajv's comparison of maps throws on a key named `valueOf` or `toString`.
  enum: {
    isNeeded: hasCollectionOption,
    test: ({ schema }, value) =>
      schema.enum?.some((option) => withoutDuplicates([option, value]).length === 1) === true,
  },
  // Ajv compares each item with every other, which takes minutes for a long list.
  uniqueItems: {
    isNeeded: ({ uniqueItems }) => uniqueItems === true,
    test: (_, value) => !Array.isArray(value) || withoutDuplicates(value) === value,
  },
}
const STAND_IN = 'kairos:'

function createAjv(patterns: Linked['patterns']): Ajv2020 {
  const regExp = Object.assign((source: string) => patterns.get(source) ?? new RegExp(source), {
    code: 'regExp',
  })
  const ajv = new (ajv2020().Ajv2020)({
    allErrors: true,
    verbose: true,
    messages: false,
    passContext: true,
    ownProperties: true,
    strict: false,
    logger: false,
    meta: false,
    validateSchema: false,
    // Without a tolerance, 19.99 is no multiple of 0.01.
    multipleOfPrecision: 8,
    code: { optimize: false, regExp },
  })
  ajv.addKeyword({
    keyword: NESTED,
    errors: false,
    validate(this: Call, index: number, value: unknown) {
      return this.delegate(this.inner[index] ?? NOTHING, value)
    },
  })
  for (const [keyword, { test }] of Object.entries(STAND_INS)) {
    ajv.addKeyword({
      keyword: STAND_IN + keyword,
      errors: false,
      validate(this: Call, _: true, value: unknown) {
        return test(this, value)
      },
    })
  }
  return ajv
}

function toFailure(error: ErrorObject, inner: readonly Subschema[]): Failure {
  const { keyword, params, instancePath, propertyName, schemaPath } = error
  if (keyword !== NESTED) return { keyword: keyword.replace(STAND_IN, ''), params }
  const outer = schemaPath.slice(2, schemaPath.indexOf('/', 2))
  return {
    keyword: outer,
    key: propertyName ?? fromPointer(instancePath)?.[0],
    inner: inner[Number(error.schema)],
    params,
  }
}

/**
 * Compiles each subschema by itself, when a value first reaches it. So a schema of many megabytes costs only
 * what the data uses, and the errors of each branch stay apart, where Ajv would give one flat list.
 */
export class Compiler {
  readonly #ajv: Ajv2020
  readonly #checks = new Map<Subschema, Check>()
  /** Many subschemas are alike once what they hold is left out. */
  readonly #functions = new Map<string, ValidateFunction>()
  #hasFormats = false

  constructor(patterns: Linked['patterns']) {
    this.#ajv = createAjv(patterns)
  }

  checkOf(schema: Subschema): Check {
    let check = this.#checks.get(schema)
    if (!check) {
      check = this.#compile(schema)
      this.#checks.set(schema, check)
    }
    return check
  }

  #compile(schema: Subschema): Check {
    const inner: Subschema[] = []
    const { unevaluatedProperties: _, unevaluatedItems: __, ...own } = schema
    const shallow = mapSubschemas(own, (nested) => ({ [NESTED]: inner.push(nested) - 1 }))
    for (const [keyword, { isNeeded }] of Object.entries(STAND_INS)) {
      if (!isNeeded(schema)) continue
      delete shallow[keyword]
      shallow[STAND_IN + keyword] = true
    }
    if (schema.format !== undefined) this.#addFormats()
    const validate = this.#functionFor(shallow)
    return (value, delegate) =>
      validate.call({ schema, inner, delegate } satisfies Call, value)
        ? NONE
        : (validate.errors ?? []).map((error) => toFailure(error, inner))
  }

  #functionFor(schema: Record<string, unknown>): ValidateFunction {
    const text = JSON.stringify(schema)
    try {
      const validate = this.#functions.get(text) ?? this.#ajv.compile(schema)
      this.#functions.set(text, validate)
      return validate
    } catch (error) {
      if (!(error instanceof EvalError)) throw error
      throw schemaError(
        'JSON Schema is checked by generated code, which Node is told not to run.',
        'Run without --disallow-code-generation-from-strings, or use another notation.',
      )
    }
  }

  #addFormats(): void {
    if (!this.#hasFormats) ajvFormats().default(this.#ajv, { keywords: false })
    this.#hasFormats = true
  }
}
