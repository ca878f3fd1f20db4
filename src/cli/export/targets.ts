import type { ExportOptions } from '../../exporters/losses.ts'
import { writeJson } from '../../formats/json/write.ts'
import type { Model } from '../../model/model.ts'
import type { Schema } from '../../schema/tree.ts'

interface TargetOptions extends ExportOptions {
  readonly name?: string | undefined
}

/** Something that `kairos export` prints. One that needs an API file has no `ofSchema`. */
export interface Target {
  ofSchema?(schema: Schema, options: TargetOptions): Promise<string>
  ofModel(model: Model, options: TargetOptions): Promise<string>
}

const jsonSchema = () => import('../../exporters/json-schema/document.ts')
const xsd = () => import('../../exporters/xsd/document.ts')
const typescript = () => import('../../exporters/typescript/document.ts')
const markdown = () => import('../../exporters/markdown/document.ts')

const rowsOf = ({ resources }: Model) =>
  new Map([...resources].map(([name, { rowSchema }]) => [name, rowSchema]))

const asJson = (value: unknown) => writeJson(value, 2)

export const TARGETS = {
  'json-schema': {
    ofSchema: async (schema, options) => asJson((await jsonSchema()).toJsonSchema(schema, options)),
    ofModel: async (model, options) => asJson((await jsonSchema()).namedToJsonSchema(rowsOf(model), options)),
  },
  xsd: {
    ofSchema: async (schema, { name, onWarning }) =>
      (await xsd()).toXsd(schema, { rootElement: name, onWarning }),
    ofModel: async (model, { onWarning }) => (await xsd()).namedToXsd(rowsOf(model), { onWarning }),
  },
  typescript: {
    ofSchema: async (schema, options) => (await typescript()).toTypeScript(schema, options),
    // These are rows as the API returns them. The server checks their bounds, so a comment is enough and no
    // warning is given.
    ofModel: async (model) => (await typescript()).namedToTypeScript(rowsOf(model), { side: 'output' }),
  },
  markdown: {
    ofSchema: async (schema, { name, onWarning }) =>
      (await markdown()).toMarkdown(schema, { title: name, onWarning }),
    ofModel: async (model, { name = model.name, onWarning }) =>
      (await markdown()).namedToMarkdown(rowsOf(model), { title: name, onWarning }),
  },
  openapi: {
    ofModel: async (model, { name = model.name, onWarning }) =>
      asJson(await (await import('./openapi.ts')).openApiOf({ ...model, name }, { onWarning })),
  },
} satisfies Record<string, Target>
