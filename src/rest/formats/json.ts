import { readJson } from '../../formats/json/read.ts'
import { writeJson } from '../../formats/json/write.ts'
import { decodeText } from '../../formats/text.ts'
import { decimalsIn, readExactly } from './decimals.ts'
import type { Format } from './format.ts'

export const json: Format = {
  mediaTypes: ['application/json'],
  contentType: 'application/json',
  decode(bytes, { route, exchange }, charset) {
    const text = decodeText(bytes, charset)
    const maxDepth = exchange.service.model.limits.depth
    return readExactly(
      (exact) => readJson(text, { maxDepth, exact }),
      (body) => decimalsIn(route, body),
    )
  },
  encode: (body) => writeJson(body),
}
