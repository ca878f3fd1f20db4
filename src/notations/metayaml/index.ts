export { metaSchema } from './meta-schema.ts'
export { MetaYaml, type NodeDocumentation } from './meta-yaml.ts'
