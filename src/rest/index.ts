export { ConfigError } from '../config/issue.ts'
export { HttpError } from '../controller/http-error.ts'
export type { Logger } from '../controller/logger.ts'
export type { ApiDefinition } from '../model/definition.ts'
export type { Condition, Query, Row } from '../stores/query.ts'
export { type ApiOptions, createApi } from './create-api.ts'
export { after, before, type Stage, stages } from './pipeline/priorities.ts'
export type { RowsOf } from './row-types.ts'
export type {
  Action,
  ActionOptions,
  Api,
  ApiEvent,
  ApiQueryEvent,
  ApiResource,
  ApiResponseEvent,
  Db,
  DbResource,
  Key,
  User,
} from './types.ts'
