import type { Schema } from '../schema/tree.ts'
import { isMap } from '../schema/values.ts'
import { type Built, isBuilt, treeOf } from './built.ts'
import { isMetaYaml } from './metayaml/definition.ts'
import { MetaYaml } from './metayaml/meta-yaml.ts'
import { shorthand } from './shorthand/shorthand.ts'

/** What any notation builds, or a definition in MetaYaml or the shorthand. */
export type SchemaSource = Built | Readonly<Record<string, unknown>>

export function schemaOf(source: SchemaSource): Schema {
  if (isBuilt(source) || !isMap(source)) return treeOf(source)
  return isMetaYaml(source) ? new MetaYaml(source).toSchema() : shorthand(source)
}
