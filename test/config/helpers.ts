import { basename, join } from 'node:path'
import { ConfigError, loadConfig } from 'kairos-rest/config'
import { folder } from '../support/command.ts'

/** Writes the files, and loads them in the order given. */
export function load(schema, files, options = {}) {
  const path = folder(files)
  return loadConfig(schema, {
    files: Object.keys(files).map((name) => join(path, name)),
    env: {},
    ...options,
  })
}

export function refusal(schema, files, options) {
  try {
    load(schema, files, options)
  } catch (error) {
    if (error instanceof ConfigError) return error
    throw error
  }
  throw new Error('The configuration was accepted.')
}

/** Each issue as `file:line:column code`. */
export const places = ({ issues }) =>
  issues.map(({ file, line, column, code }) => `${basename(file)}:${line}:${column} ${code}`)
