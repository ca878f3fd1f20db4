import { isMap } from '../../formats/document.ts'
import { writeYaml } from '../../formats/yaml/write.ts'
import type { CoreDefinition } from '../../model/definition.ts'

/** A definition as a person would write it: lists on one line, few quotes, and room between resources. */
export function readableYaml({ resources, ...settings }: CoreDefinition): string {
  const blocks = Object.entries(resources).map(([name, resource]) => entry(name, resource, '  '))
  return `${entries(settings, '')}\nresources:${blocks.length > 0 ? `\n${blocks.join('\n')}` : ' {}\n'}`
}

function entries(map: object, indent: string): string {
  return Object.entries(map)
    .flatMap(([key, value]) => (value === undefined ? [] : entry(key, value, indent)))
    .join('')
}

function entry(key: string, value: unknown, indent: string): string {
  const start = `${indent}${key === '<<' ? '"<<"' : scalar(key)}:`
  if (!isMap(value)) return `${start} ${Array.isArray(value) ? inline(value) : scalar(value)}\n`
  const inside = entries(value, `${indent}  `)
  return inside ? `${start}\n${inside}` : `${start} {}\n`
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`
  const text = scalar(value)
  return /^[^'"].*[,[\]{}:?]|^[?:]/.test(text) ? JSON.stringify(value) : text
}

function scalar(value: unknown): string {
  const written = writeYaml(value).slice(0, -1)
  if (typeof value !== 'string') return written
  // The writer of YAML quotes the mark of an optional type, which needs no quotes before a letter.
  if (/^\?[a-z]/.test(value) && scalar(`x${value}`) === `x${value}`) return value
  return written.includes('\n') ? JSON.stringify(value) : written
}
