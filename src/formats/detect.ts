import { basename, extname } from 'node:path'

export const FORMATS = ['json', 'yaml', 'xml', 'toml'] as const
export type Format = (typeof FORMATS)[number]

const BY_EXTENSION = new Map<string, Format>([
  ['.json', 'json'],
  ['.jsonc', 'json'],
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
  ['.xml', 'xml'],
  ['.toml', 'toml'],
])

export function formatOfName(file: string): Format | undefined {
  return BY_EXTENSION.get(extname(file).toLowerCase())
}

/** The usual name of a format that looks much like TOML or YAML, but that Kairos does not read. */
export function unsupportedFormatOf(file: string): string | undefined {
  const [, ending, dotEnv] = /\.(env|ini|properties)$|^\.(env)\./.exec(basename(file).toLowerCase()) ?? []
  return (ending ?? dotEnv) && `.${ending ?? dotEnv}`
}

/** For standard input, and for names like `.apprc`. What looks like nothing else is YAML. */
export function formatOfText(text: string): Format {
  const lines = text.slice(0, 16_384).split(/[\r\n]/)
  const content = lines.map((line) => line.trim()).filter((line) => line !== '' && !line.startsWith('#'))
  const firstEntry = content.find((line) => !/^\[.*\](?:\s*#.*)?$/.test(line.slice(0, 200))) ?? ''
  if (/^<[^<]/.test(content[0] ?? '')) return 'xml'
  if (/^(?:[\w. \t-]|"[^"]*"|'[^']*')+=/.test(firstEntry.replace(/^- /, ':'))) return 'toml'
  return /^\s*(?:[[{]\s*)*(?:\{\s*"|\/[/*])/.test(text.slice(0, 1000)) ? 'json' : 'yaml'
}
