export type { Limits } from './document.ts'
export { FormatError } from './error.ts'
export { JsonLoader, Loader, TomlLoader, XmlLoader, YamlLoader } from './loaders.ts'
