import { existsSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { ConfigError } from '../config/issue.ts'
import type { Api } from './types.ts'

const refuse = (file: string, message: string, hint: string) =>
  new ConfigError([{ file, path: [], code: 'invalid_hooks', message, hint }])

/** Where the stack passes through the file. Compiling a module keeps its lines, though not its columns. */
function lineIn(file: string, error: unknown): number | undefined {
  const stack = error instanceof Error ? error.stack?.replaceAll(pathToFileURL(file).href, () => file) : ''
  return Number.parseInt(stack?.split(`${file}:`)[1] ?? '', 10) || undefined
}

/** Gives the API to the default export of a hooks module. */
export async function applyHooks(file: string, api: Api): Promise<void> {
  if (!existsSync(file))
    throw refuse(file, 'There is no such hooks file.', 'Its path is relative to the API file.')
  const { importModule } = await import('../config/module.ts')
  const { default: hooks } = await importModule(file)
  if (typeof hooks !== 'function') {
    throw refuse(file, 'The default export is no function.', 'Write: export default (api) => { … }')
  }
  try {
    await hooks(api)
  } catch (error) {
    const message = `The hooks failed. ${error instanceof Error ? error.message : String(error)}`
    const issue = { file, line: lineIn(file, error), path: [], code: 'invalid_hooks', message }
    throw Object.assign(new ConfigError([issue]), { cause: error })
  }
}
