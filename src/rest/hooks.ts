import { existsSync } from 'node:fs'
import { ConfigError } from '../config/issue.ts'
import type { Api } from './types.ts'

const refuse = (file: string, message: string, hint: string) =>
  new ConfigError([{ file, path: [], code: 'invalid_hooks', message, hint }])

/** Gives the API to the default export of a hooks module. */
export async function applyHooks(file: string, api: Api): Promise<void> {
  if (!existsSync(file))
    throw refuse(file, 'There is no such hooks file.', 'Its path is relative to the API file.')
  const { importModule } = await import('../config/module.ts')
  const { default: hooks } = await importModule(file)
  if (typeof hooks !== 'function') {
    throw refuse(file, 'The default export is no function.', 'Write: export default (api) => { … }')
  }
  await hooks(api)
}
