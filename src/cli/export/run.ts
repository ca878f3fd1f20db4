import { ConfigError, printable } from '../../config/issue.ts'
import { type ExportWarning, warningText } from '../../exporters/losses.ts'
import type { ApiDefinition } from '../../model/definition.ts'
import { SchemaError } from '../../schema/issues.ts'
import { CommandFailure } from '../failure.ts'
import { isApiDefinition, isModule, type Notation, readDefinition, schemaOf } from '../schema-file.ts'
import type { Target } from './targets.ts'

export interface ExportFlags {
  readonly notation?: Notation | 'api'
  readonly name?: string
}

const onWarning = (warning: ExportWarning) => console.error(printable(`Warning: ${warningText(warning)}`))

async function exportFile(target: Target, file: string, { notation, name }: ExportFlags): Promise<string> {
  const definition = await readDefinition(file, notation)
  const looksLikeApi = /(?:^|[\\/])kairos\.\w+$/.test(file) || isApiDefinition(definition.data)
  if (notation !== 'api' && target.ofSchema && (notation !== undefined || !looksLikeApi)) {
    return target.ofSchema(await schemaOf(definition, notation), { name, onWarning })
  }
  const { createModel, loadModel } = await import('../../model/index.ts')
  const model = isModule(file)
    ? createModel(definition.data as ApiDefinition, { lenient: true })
    : loadModel(file, { lenient: true })
  return target.ofModel(model, { name, onWarning })
}

/** Gives the text to print. */
export async function runExport(target: Target, file: string, flags: ExportFlags): Promise<string> {
  try {
    return await exportFile(target, file, flags)
  } catch (error) {
    if (error instanceof ConfigError || error instanceof SchemaError) throw new CommandFailure(error.message)
    throw error
  }
}
