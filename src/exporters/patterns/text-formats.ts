import type { TextFormat } from '../../schema/tree.ts'

const YEAR = '(?:[1-9]\\d\\d\\d|0[1-9]\\d\\d|00[1-9]\\d|000[1-9])'
const FOURTH = '(?:0[48]|[2468][048]|[13579][26])'
const USUAL_DAY =
  '(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)'
const DAY = `(?:${YEAR}-${USUAL_DAY}|(?:\\d\\d${FOURTH}|${FOURTH}00)-02-29)`
const MINUTE = '(?:[01]\\d|2[0-3]):[0-5]\\d'
const WORD = "[\\w!#$%&'*+/=?^`{|}~-]+"
const LABEL = '[a-zA-Z\\d](?:[a-zA-Z\\d-]{0,61}[a-zA-Z\\d])?'
const HEX = '[\\da-fA-F]'
const BASE64 = '[A-Za-z\\d+/]'

export const MAX_EMAIL_LENGTH = 254
export const URL_RULE = 'that the host and port of a URL are well formed'

/** A pattern for each format. They use no lookahead or lookbehind, so that they also work in XSD. */
export const FORMAT_PATTERNS: Record<TextFormat, string> = {
  email: `^${WORD}(?:\\.${WORD})*@(?:${LABEL}\\.)+${LABEL}$`,
  url: '^[a-zA-Z][a-zA-Z\\d+.-]*://[^\\s\\x00-\\x1f\\x7f-\\x9f]+$',
  uuid: `^${HEX}{8}-${HEX}{4}-${HEX}{4}-${HEX}{4}-${HEX}{12}$`,
  date: `^${DAY}$`,
  datetime: `^${DAY}[Tt ]${MINUTE}:[0-5]\\d(?:\\.\\d{1,6}0*)?(?:[Zz]|[+-]${MINUTE})$`,
  bytes: `^(?:${BASE64.repeat(4)})*(?:${BASE64.repeat(2)}(?:==|${BASE64}=?)?)?$`,
}
