export { AbstractApiLoader, type LoaderOptions } from './abstract-api-loader.ts'
export { QueryBuildingEvent } from './query-building-event.ts'
