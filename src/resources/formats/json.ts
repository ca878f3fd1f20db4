import { readJson } from '../../formats/json/read.ts'
import { writeJson } from '../../formats/json/write.ts'
import { decodeText } from '../../formats/text.ts'
import { decimalsIn, readExactly } from './decimals.ts'
import type { Format } from './format.ts'
import { readingLimits } from './limits.ts'

export const json: Format = {
  mediaTypes: ['application/json'],
  contentType: 'application/json',
  decode(bytes, { route, limits }, charset) {
    const text = decodeText(bytes, charset)
    return readExactly(
      (exact) => readJson(text, { ...readingLimits(limits), exact }),
      (body) => decimalsIn(route, body),
    )
  },
  encode: (body) => writeJson(body),
}
