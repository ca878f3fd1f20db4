export { createHandler, type Handler, type HandlerOptions } from './handler.ts'
export { type Listening, type ListenOptions, listen } from './listen.ts'
