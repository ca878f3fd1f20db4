export { dict, lazy, listOf, nullable, optional, refine, struct, union, withDefault } from './builders.ts'
export { compile } from './compile.ts'
export { type Issue, type IssueCode, type Path, type Result, SchemaError, ValidationError } from './issues.ts'
export {
  bigint,
  bool,
  bytes,
  custom,
  date,
  datetime,
  decimal,
  email,
  float,
  int,
  json,
  oneOf,
  string,
  url,
  uuid,
} from './leaf-builders.ts'
export type * from './tree.ts'
export { parse, type ValidateOptions, validate } from './validate.ts'
