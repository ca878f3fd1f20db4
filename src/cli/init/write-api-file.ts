import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, extname, join } from 'node:path'
import { readYaml } from '../../formats/yaml/read.ts'
import type { CoreDefinition } from '../../model/definition.ts'
import { CommandFailure } from '../failure.ts'
import { DEFAULT_API_FILE } from '../flags.ts'
import { readableYaml } from './readable-yaml.ts'

const INSTALLED_SCHEMA = './node_modules/kairos-rest/dist/kairos.schema.json'

const taken = (path: string) =>
  new CommandFailure(`${path} exists, and init never overwrites. Move it away, or name another file with -o.`)

/** Refuses a path that `writeApiFile` would refuse, before any work is done for it. */
export function checkApiFilePath(path: string): void {
  if (!/^\.(ya?ml|json)$/i.test(extname(path))) {
    throw new CommandFailure(`Cannot write ${path}: give -o a name that ends in .yaml or .json.`)
  }
  if (existsSync(path)) throw taken(path)
}

/** Writes a new API file from a definition or from YAML, and points editors at its schema. */
export function writeApiFile(path: string, content: CoreDefinition | string): void {
  checkApiFilePath(path)
  const yaml = typeof content === 'string' ? content : readableYaml(content)
  const $schema = existsSync(join(dirname(path), INSTALLED_SCHEMA))
    ? INSTALLED_SCHEMA
    : new URL('../../kairos.schema.json', import.meta.url).href
  const text = /\.json$/i.test(path)
    ? `${JSON.stringify({ $schema, ...(readYaml(yaml) as object) }, undefined, 2)}\n`
    : `# yaml-language-server: $schema=${$schema}\n${yaml}`
  try {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text, { flag: 'wx' })
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException
    if (code === 'EEXIST' && syscall === 'open') throw taken(path)
    throw new CommandFailure(`Cannot write ${path}: ${message}. Name another file with -o.`)
  }
}

/** The command that serves an API file, as a shell takes it. */
export function serveCommand(path: string): string {
  if (path === DEFAULT_API_FILE) return 'kairos serve'
  return `kairos serve ${/^[\w./][\w./-]*$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`}`
}
