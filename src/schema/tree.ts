import type { Issue } from './issues.ts'

/** A value that JSON can hold. An integer beyond 2^53 is a `bigint`. */
export type Json = null | boolean | number | bigint | string | Json[] | { [key: string]: Json }

/** A value that `oneOf` can list. */
export type Literal = null | boolean | number | bigint | string

export type TextFormat = 'email' | 'url' | 'uuid' | 'date' | 'datetime' | 'bytes'

/** What a `struct` does with a key that it does not name. */
export type UnknownKeys = 'reject' | 'strip' | 'keep'

export interface Described {
  readonly description?: string
}

/** Inclusive limits: of a number, of text in code points, or of a count of entries. */
export interface Bounds {
  readonly min?: number
  readonly max?: number
}

export interface StringNode extends Described, Bounds {
  readonly kind: 'string'
  readonly pattern?: RegExp
  readonly format?: TextFormat
}

export interface NumberNode extends Described, Bounds {
  readonly kind: 'int' | 'float'
}

export interface BoolNode extends Described {
  readonly kind: 'bool'
}

export interface BigintNode extends Described {
  readonly kind: 'bigint'
}

/** Has both `precision` and `scale`, or neither. */
export interface DecimalNode extends Described {
  readonly kind: 'decimal'
  readonly precision?: number
  readonly scale?: number
}

/** A loosely typed value, which comes out as it went in. */
export interface ScalarNode extends Described {
  readonly kind: 'scalar'
  readonly types: readonly ('string' | 'number' | 'boolean')[]
  /** Text must spell a number. */
  readonly numeric?: boolean
  /** Refuses every zero where `numeric` is set, and `""` elsewhere. */
  readonly notEmpty?: boolean
  /** A number is matched as its decimal text. */
  readonly pattern?: RegExp
}

export interface OneOfNode extends Described {
  readonly kind: 'oneOf'
  readonly values: readonly Literal[]
  /** A boolean equals its name, and a number equals text that spells its value. */
  readonly loose?: boolean
}

export interface JsonNode extends Described {
  readonly kind: 'json'
  readonly notNull?: boolean
}

/** The bounds count every entry of the input, named or not. */
export interface StructNode extends Described, Bounds {
  readonly kind: 'struct'
  readonly fields: Readonly<Record<string, Schema>>
  readonly unknownKeys: UnknownKeys
  /** Checks and counts the keys that `fields` does not name, in place of `unknownKeys`. */
  readonly rest?: DictNode
  /** Also takes `[]` (`empty`) or any list (`asMap`), as the map of its indexes. */
  readonly lists?: 'empty' | 'asMap'
}

export interface DictNode extends Described, Bounds {
  readonly kind: 'dict'
  readonly values: Schema
  /** Every key must spell a 64-bit integer, with no plus sign or leading zero. */
  readonly keys?: 'int'
  /** As for a struct; with `keep`, a list comes out as a list. */
  readonly lists?: 'empty' | 'asMap' | 'keep'
}

export interface ListNode extends Described, Bounds {
  readonly kind: 'list'
  readonly items: Schema
  /** Repeats are dropped, not refused. The bounds count the input. */
  readonly unique?: boolean
  /** Also takes `{}`, as the empty list. */
  readonly emptyMap?: boolean
}

/** The first option that fits gives the value. With no options, nothing fits. */
export interface UnionNode extends Described {
  readonly kind: 'union'
  readonly options: readonly Schema[]
}

/** May be missing, and is then missing from the result. */
export interface OptionalNode extends Described {
  readonly kind: 'optional'
  readonly inner: Schema
  readonly nullIsMissing?: boolean
}

export interface NullableNode extends Described {
  readonly kind: 'nullable'
  readonly inner: Schema
}

/** May be missing, and is then a copy of `value`. */
export interface DefaultNode extends Described {
  readonly kind: 'default'
  readonly inner: Schema
  readonly value: unknown
  readonly nullIsMissing?: boolean
}

export interface LazyNode extends Described {
  readonly kind: 'lazy'
  /** Gives the same schema on every call. */
  readonly resolve: () => Schema
  readonly name?: string
}

/** True accepts. False refuses, and so does text, which is then the message. */
export type Verdict = boolean | string

export interface RefineNode extends Described {
  readonly kind: 'refine'
  readonly inner: Schema
  readonly check: (value: unknown) => Verdict
  readonly message?: string
}

/**
 * Passes what `inner` gives through `run`, and what that returns through `next`. `run` refuses a
 * value by throwing, and drops it from its parent by returning undefined. It never sees a missing value.
 */
export interface TransformNode extends Described {
  readonly kind: 'transform'
  readonly inner: Schema
  readonly run: (value: unknown) => unknown
  readonly next?: Schema
  /** @internal The types that `run` expects, if `inner` does not say. It guides the reading of text, and checks nothing. */
  readonly outline?: Schema
}

export interface CustomNode extends Described {
  readonly kind: 'custom'
  readonly name: string
  readonly check: (value: unknown) => Verdict
  readonly message?: string
}

/** The kinds that hold no other schema and no callback. */
export type LeafNode = StringNode | NumberNode | BoolNode | BigintNode | DecimalNode | ScalarNode | OneOfNode

export type SchemaNode =
  | LeafNode
  | JsonNode
  | StructNode
  | DictNode
  | ListNode
  | UnionNode
  | OptionalNode
  | NullableNode
  | DefaultNode
  | LazyNode
  | RefineNode
  | TransformNode
  | CustomNode

/** The Standard Schema interface, which also carries a schema's types. */
export interface Typed<Output = unknown, Input = Output> {
  readonly '~standard': {
    readonly version: 1
    readonly vendor: string
    readonly validate: (
      data: unknown,
    ) => { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] }
    readonly types?: { readonly input: Input; readonly output: Output } | undefined
  }
}

/** Frozen data that describes values of the type `Output`. Tell the nodes apart by `kind`. */
export type Schema<Output = unknown, Input = unknown> = SchemaNode & Typed<Output, Input>

/** The type of the value that a schema gives. */
export type Infer<S extends Typed> = NonNullable<S['~standard']['types']>['output']

/** The type of the data that a schema takes. */
export type InferInput<S extends Typed> = NonNullable<S['~standard']['types']>['input']
