import { isIP } from 'node:net'

const TIME =
  /^(?:(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?|24:00(?::00)?)(?: ?[ap]m)?(?: ?(?:z|utc|[+-](?:0?\d|1[0-5])(?::?[0-5]\d){0,2}))?$/i
const AMOUNT = String.raw`[+-]?(?:\d+(?:\.\d+)?|\.\d+)`
const UNIT =
  '(?:(?:micro|milli)?second|minute|hour|day|week|month|year|decade|sec|min|mon|hr|yr|usec|msec)s?|centur(?:y|ies)|millenni(?:um|a)|[mu]s|[smhdwy]'
const CLOCK = String.raw`[+-]?\d+:\d\d?(?::\d\d?(?:\.\d+)?)?(?= |$)`
/** PostgreSQL's own style, the SQL standard's, and ISO 8601. */
const INTERVALS = [
  new RegExp(`^(?:@ )?(?:(?:${AMOUNT} ?(?:${UNIT})|${CLOCK}) ?)+(?:ago)?$`, 'i'),
  new RegExp(String.raw`^(?=.)(?:[+-]?\d+-\d+(?: |$))?(?:${AMOUNT}(?: |$))?(?:${CLOCK})?$`),
  new RegExp(`^P(?=.)(?:${AMOUNT}[YMWD])*(?:T(?:${AMOUNT}[HMS])+)?$`),
  /^(?:@ 0|-?infinity)$/,
]
const MAX_LENGTH = 200

function isAddress(text: string): boolean {
  const [, address = '', bits] = /^([^/%]*)(?:\/(\d+))?$/.exec(text) ?? []
  const version = isIP(address)
  return version !== 0 && Number(bits ?? 0) <= (version === 4 ? 32 : 128)
}

const matches =
  (...patterns: RegExp[]) =>
  (text: string) =>
    text.length <= MAX_LENGTH && patterns.some((pattern) => pattern.test(text))

const PARSERS = new Map<string, (text: string) => boolean>([
  ['time', matches(TIME)],
  ['timetz', matches(TIME)],
  ['interval', matches(...INTERVALS)],
  ['inet', isAddress],
  ['cidr', isAddress],
  ['macaddr', matches(/^[\da-f]{2}(?:[:.-]?[\da-f]{2}){5}$/i)],
  ['macaddr8', matches(/^[\da-f]{2}(?:[:.-]?[\da-f]{2}){5}(?:(?:[:.-]?[\da-f]{2}){2})?$/i)],
  // The currency sign and the separators depend on the server's locale.
  ['money', matches(/^\D{0,6}\d[\d.,'’\s]*\D{0,6}$/u)],
  ['oid', matches(/^\d{1,10}$/)],
  ['pg_lsn', matches(/^[\da-f]{1,8}\/[\da-f]{1,8}$/i)],
])

const isRange = matches(/^(?:empty|[[(][^,]*,[^,]*[\])])$/i)

/**
 * For a type that clients see as text but that has an order of its own: a test of whether text looks like one
 * of its values. The server fails a whole statement on a value that it cannot parse.
 */
export function valueTestOf(baseType: string): ((text: string) => boolean) | undefined {
  return /^(?:int[48]|num|ts|tstz|date)range$/.test(baseType) ? isRange : PARSERS.get(baseType)
}
