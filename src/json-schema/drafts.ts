import { createRequire } from 'node:module'
import { isMap } from '../formats/document.ts'

/** 4, 6, 7, 2019 or 2020. Later drafts have higher numbers. */
export type Draft = number

export const LATEST_DRAFT: Draft = 2020

/** The draft that a schema names in `$schema`, if it names one. */
export function declaredDraft(schema: unknown): Draft | undefined {
  const address = isMap(schema) && typeof schema.$schema === 'string' ? schema.$schema : ''
  const number = /json-schema\.org\/draft[-/](\d+)/.exec(address)?.[1]
  return number === undefined ? undefined : Number(number)
}

const META_SCHEMA =
  /^https?:\/\/json-schema\.org\/(?:draft-0([467])\/schema|draft\/(2019-09|2020-12)\/(schema|meta\/[a-z-]+))$/

/** The meta-schema at an address. They come with Ajv, and schemas such as OpenAPI's refer to them. */
export function metaSchemaAt(address: string): unknown {
  const [, number, date, part] = META_SCHEMA.exec(address) ?? []
  if (!number && !date) return undefined
  const name = number ? `json-schema-draft-0${number}` : `json-schema-${date}/${part}`
  try {
    return createRequire(import.meta.url)(`${number === '4' ? 'ajv-draft-04' : 'ajv'}/dist/refs/${name}.json`)
  } catch (error) {
    if (Object(error).code === 'MODULE_NOT_FOUND') return undefined
    throw error
  }
}
