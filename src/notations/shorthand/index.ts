export { type BuiltConfig, Config } from './config.ts'
export type { BuildContext, Property, Structure } from './extensions.ts'
export { Properties, type ShorthandOptions, Structures, shorthand } from './shorthand.ts'
