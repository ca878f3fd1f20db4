import { quote, schemaError } from '../../../schema/issues.ts'
import { Reader } from './reader.ts'

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}', '<': '>' }
const FLAGS = 'imsxnuADJSUX'

function endOfBody(text: string, opener: string): number {
  const closer = CLOSERS[opener] ?? opener
  let depth = 1
  for (let index = 1; index < text.length; index++) {
    if (text[index] === '\\') index++
    else if (text[index] === closer && --depth === 0) return index
    else if (text[index] === opener) depth++
  }
  const hint = 'Write the pattern between two delimiters, like /^[a-z]+$/.'
  throw schemaError(`The pattern has no closing delimiter ${quote(closer)}.`, hint)
}

/** Splits `/body/flags` as PHP does. */
export function openPattern(written: string): Reader {
  const text = written.replace(/^[ \t-\r]+/, '')
  const opener = text.charAt(0)
  if (!/[!-~]/.test(opener) || /[a-zA-Z\d\\]/.test(opener)) {
    throw schemaError('The pattern has no delimiters.', 'Write it between slashes, like /^[a-z]+$/.')
  }
  const end = endOfBody(text, opener)
  const flags = [...text.slice(end + 1).replace(/[ \r\n]/g, '')]
  const unknown = flags.find((flag) => !FLAGS.includes(flag))
  if (unknown !== undefined) {
    const hint =
      flags.length > 3 || !/[a-z]/i.test(unknown)
        ? `The pattern ends at its first free ${quote(text.charAt(end))}. Put a backslash before it, or write the whole between other delimiters, like #…#.`
        : `The flags are ${[...FLAGS].join(' ')}.`
    throw schemaError(`The pattern has the unknown flag ${quote(unknown)}.`, hint)
  }
  return new Reader(text.slice(1, end), Object.fromEntries(flags.map((flag) => [flag, true])))
}
