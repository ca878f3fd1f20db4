import { HttpError } from '../../controller/http-error.ts'
import { mediaTypeOf, parameterOf } from '../../http/media-types.ts'
import { csv } from './csv/format.ts'
import type { Format } from './format.ts'
import { json } from './json.ts'
import { xml } from './xml/format.ts'
import { yaml } from './yaml.ts'

/** In the order that Kairos prefers. */
export const FORMATS: readonly Format[] = [json, yaml, xml, csv]

export const MERGE_PATCH = 'application/merge-patch+json'
export const JSON_PATCH = 'application/json-patch+json'

export const OFFERED = FORMATS.map(({ mediaTypes }) => mediaTypes[0])
export const PATCH_TYPES = [MERGE_PATCH, JSON_PATCH, ...OFFERED].join(', ')

export const notAcceptable = () => new HttpError(406, `Accept one of: ${OFFERED.join(', ')}.`)

export const formatOf = (mediaType: string): Format | undefined =>
  FORMATS.find((format) => format.mediaTypes.includes(mediaType))

/** The format that an `Accept` header likes best (RFC 9110, 12.5.1). Undefined where it takes none. */
export function chooseFormat(accept: string | null): Format | undefined {
  if (!accept || accept === '*/*' || accept === 'application/json') return json
  const ranges = accept
    .split(',')
    .map((range) => ({ type: mediaTypeOf(range), q: Number(parameterOf(range, 'q') ?? 1) }))
  const find = (types: readonly string[]) => ranges.find(({ type }) => types.includes(type))
  // A browser asks for XML before anything else, though whoever typed the URL wants to see JSON.
  if (find(['text/html']) && find(['*/*'])?.q && !find(json.mediaTypes)) return json

  const rated = FORMATS.map((format) => {
    const named = find(format.mediaTypes)
    const range = named ?? find([format.mediaTypes[0].replace(/\/.*/, '/*')]) ?? find(['*/*'])
    return { format, q: range?.q || 0, place: named ? ranges.indexOf(named) : ranges.length }
  })
  return rated.filter(({ q }) => q > 0).sort((a, b) => b.q - a.q || a.place - b.place)[0]?.format
}
