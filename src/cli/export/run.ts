import { basename } from 'node:path'
import { type ExportWarning, warningText } from '../../exporters/losses.ts'
import type { CoreDefinition } from '../../model/definition.ts'
import { CommandFailure } from '../failure.ts'
import {
  isApiDefinition,
  isJsonSchema,
  isModule,
  type Notation,
  readDefinition,
  schemaOf,
} from '../schema-file.ts'
import { warn } from '../warn.ts'
import type { Target } from './targets.ts'

export interface ExportFlags {
  readonly notation?: Notation | 'api'
  readonly name?: string
}

const NOT_EXPORTABLE =
  'This is JSON Schema, which Kairos checks files against but does not export. Use the shorthand, MetaYaml or a module.'

const onWarning = (warning: ExportWarning) => warn(warningText(warning))

async function modelOfModule(file: string) {
  const { createModel } = await import('../../rest/model.ts')
  return createModel((await readDefinition(file)).data as CoreDefinition, { lenient: true })
}

async function exportApi(target: Target, file: string, name: string | undefined): Promise<string> {
  const { readApiFile } = await import('../api-file.ts')
  const model = isModule(file) ? await modelOfModule(file) : readApiFile(file, { lenient: true })
  return target.ofModel(model, { name, onWarning })
}

/** Returns the text to print. */
export async function runExport(
  target: Target,
  file: string,
  { notation, name }: ExportFlags,
): Promise<string> {
  const isNamedAsApi = notation === undefined && /^kairos\.\w+$/.test(basename(file))
  if (notation === 'api' || isNamedAsApi || !target.ofSchema) return exportApi(target, file, name)
  const definition = await readDefinition(file, notation)
  if (notation === undefined && isApiDefinition(definition.data)) return exportApi(target, file, name)
  if (notation !== 'shorthand' && isJsonSchema(definition.data)) throw new CommandFailure(NOT_EXPORTABLE)
  return target.ofSchema(await schemaOf(definition, file, notation), { name, onWarning })
}
