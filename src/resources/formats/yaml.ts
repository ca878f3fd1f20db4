import { HttpError } from '../../controller/http-error.ts'
import { Budget } from '../../formats/budget.ts'
import { escapeInJson, writeJson } from '../../formats/json/write.ts'
import { decodeText } from '../../formats/text.ts'
import { readYaml } from '../../formats/yaml/read.ts'
import { writeYaml } from '../../formats/yaml/write.ts'
import type { Limits } from '../../model/limits.ts'
import { decimalsIn, readExactly } from './decimals.ts'
import type { Format } from './format.ts'
import { isHuge, readingLimits } from './limits.ts'

/** Aliases share what they stand for, but checking and storing a body makes a copy for each. */
function checkExpansion(body: unknown, { bodyValues, bodyBytes }: Limits): void {
  const budget = new Budget(bodyValues)
  const start = { text: '', offset: 0 }
  let characters = 0
  const measure = (value: unknown) => {
    if (typeof value === 'string') characters += value.length
    if (typeof value === 'number' || typeof value === 'bigint') characters += String(value).length
    if (typeof value !== 'object' || value === null) return
    const keys = Array.isArray(value) ? [] : Object.keys(value)
    budget.spend(2 + 2 * keys.length, start)
    keys.forEach(measure)
    Object.values(value).forEach(measure)
  }
  measure(body)
  if (characters <= 2 * bodyBytes) return
  const message = `With its aliases expanded, the body is more than twice the limit of ${bodyBytes} bytes (limits.bodyBytes).`
  throw new HttpError(413, message, { code: 'limit_exceeded' })
}

/** JSON is YAML too, once the characters that only YAML forbids are escaped. */
const inFlowStyle = (body: unknown) =>
  `${escapeInJson(writeJson(body), /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g)}\n`

export const yaml: Format = {
  mediaTypes: ['application/yaml', 'application/x-yaml', 'text/yaml', 'text/x-yaml'],
  contentType: 'application/yaml',
  decode(bytes, { route, limits }, charset) {
    const text = decodeText(bytes, charset)
    const body = readExactly(
      (exact) => readYaml(text, { ...readingLimits(limits), exact }),
      (first) => decimalsIn(route, first),
    )
    if (text.includes('*')) checkExpansion(body, limits)
    return body
  },
  encode: (body) => (isHuge(body) ? inFlowStyle(body) : writeYaml(body)),
}
