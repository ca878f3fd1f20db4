import { translatePcre } from '../notations/metayaml/pcre/translate.ts'
import { SchemaError } from '../schema/issues.ts'

/** Without the `u` flag, JavaScript accepts these escapes of other languages, but takes them for letters. */
const FOREIGN_ESCAPE = /(?<!\\)(?:\\\\)*\\(?:[AZz]|[pP]\{)/

function native(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags)
  } catch {
    return undefined
  }
}

const TOKEN = /\\u[\da-fA-F]{4}|(?:\\[pP]\{\w+\}|\\[dsw])-?|\\.|\[:\w+:\]|[[\]/]|\$(?:\+|\{1,\d*\})/gs
const JAVA_CLASS = /^\\p\{(Alnum|Alpha|Blank|Cntrl|Digit|Graph|Lower|Print|Punct|Space|Upper|XDigit)\}/

/** Rewrites what JavaScript and Java spell differently from PCRE. */
function toPcre(source: string): string {
  let isInClass = false
  return source.replace(TOKEN, (token) => {
    if (token === '[' || token === ']') isInClass = token === '['
    if (token === '/') return '\\/'
    if (token.startsWith('$')) return isInClass ? token : '$'
    if (/^\\u..../.test(token)) return `\\x{${token.slice(2)}}`
    const posix = (_: string, name: string) => (isInClass ? `[:${name}:]` : `[[:${name}:]]`).toLowerCase()
    // A hyphen after a set such as \w is no range.
    return token.replace(JAVA_CLASS, posix).replace(/(?<=..)-$/, '\\-')
  })
}

/** Many schemas are written for Python, Java or Go, whose patterns are close to PCRE's. */
function fromPcre(source: string): RegExp | undefined {
  try {
    return translatePcre(`/${toPcre(source)}/uD`)
  } catch (error) {
    if (error instanceof SchemaError) return undefined
    throw error
  }
}

/** The regular expression of a `pattern`, or undefined if it is none in any dialect that Kairos knows. */
export function toRegExp(source: string): RegExp | undefined {
  const foreign = () => (FOREIGN_ESCAPE.test(source) ? fromPcre(source) : undefined)
  return native(source, 'u') ?? foreign() ?? native(source, '') ?? fromPcre(source)
}
