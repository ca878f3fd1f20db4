import type { SaxesOptions, SaxesParser } from 'saxes'
import { DEFAULT_LIMITS, type ReadOptions } from '../document.ts'
import { faultAt, tooDeep } from '../error.ts'
import { saxes } from '../library.ts'
import { withoutEmptyDoctype } from './doctype.ts'
import { syntaxError } from './errors.ts'

/** An element or an attribute. Offsets point into the text. */
export interface XmlNode {
  readonly name: string
  /** Its `_key` attribute, which is not among `attributes`. */
  key: string | undefined
  readonly start: number
  /** Its own text and CDATA, joined. */
  text: string
  textStart: number
  attributes: readonly XmlNode[]
  readonly children: XmlNode[]
  readonly isAttribute?: true
}

const NONE: readonly XmlNode[] = []
const NOT_BLANK = /[^ \t\r\n]/

// A fragment may have several top-level elements, but the parser takes no declaration in one.
const DECLARATION =
  /^<\?xml\s+version\s*=\s*(["'])1\.\d+\1(?:\s+encoding\s*=\s*(["'])[\w.-]+\2)?(?:\s+standalone\s*=\s*(["'])(?:yes|no)\3)?\s*\?>/

export const isBlank = (text: string): boolean => !NOT_BLANK.test(text)

function node(name: string, start: number): XmlNode {
  return { name, key: undefined, start, text: '', textStart: start, attributes: NONE, children: [] }
}

function attribute(name: string, start: number, text: string, textStart: number): XmlNode {
  return { name, key: undefined, start, text, textStart, attributes: NONE, children: [], isAttribute: true }
}

let Parser: typeof SaxesParser | undefined

/** Each handler adds a property. V8 reserves space for those in a subclass, which makes parsing twice as fast. */
function newParser() {
  Parser ??= class<Options extends SaxesOptions> extends saxes().SaxesParser<Options> {}
  return new Parser({ fragment: true, position: false })
}

function nextNotBlank(text: string, from: number): number {
  let at = from
  while (at < text.length && isBlank(text.charAt(at))) at++
  return at
}

/** A node without a name, whose children are the top-level elements. No DTD is read, so no entity is declared. */
export function parseXml(
  text: string,
  { maxDepth = DEFAULT_LIMITS.maxDepth, budget, skipDoctype }: ReadOptions = {},
): XmlNode {
  const skipped = DECLARATION.exec(text)?.[0].length ?? 0
  const parser = newParser()
  const root = node('', 0)
  const outer: XmlNode[] = []
  let open = root
  let closed = root
  const attributes: XmlNode[] = []
  /** The end of the latest piece of markup. */
  let done = skipped
  const here = () => Math.min(skipped + parser.position, text.length)
  const markDone = () => {
    done = here()
  }
  const addText = (piece: string) => {
    if (!isBlank(piece)) {
      const offset = nextNotBlank(text, done)
      if (open === root) throw faultAt({ text, offset }, 'there is text outside any element')
      if (open.textStart === open.start) open.textStart = offset
    }
    open.text += piece
  }

  parser.on('opentagstart', ({ name }) => {
    const start = text.lastIndexOf('<', here() - 1)
    if (outer.length >= maxDepth) throw tooDeep({ text, offset: start }, maxDepth)
    budget?.spend(2, { text, offset: start })
    const element = node(name, start)
    open.children.push(element)
    outer.push(open)
    open = element
    done = start + 1 + name.length
  })
  parser.on('attribute', ({ name, value }) => {
    const start = nextNotBlank(text, done)
    const valueStart = nextNotBlank(text, text.indexOf('=', start) + 1)
    budget?.spend(2, { text, offset: start })
    if (name === '_key') open.key = value
    else attributes.push(attribute(name, start, value, valueStart))
    markDone()
  })
  parser.on('opentag', () => {
    if (attributes.length > 0) open.attributes = attributes.splice(0)
    markDone()
  })
  parser.on('closetag', () => {
    closed = open
    open = outer.pop() ?? root
    markDone()
  })
  parser.on('text', addText)
  parser.on('cdata', (piece) => {
    addText(piece)
    markDone()
  })
  parser.on('comment', () => {
    done = here() + 1
  })
  parser.on('processinginstruction', markDone)
  parser.on('error', ({ message }) => {
    throw syntaxError(text, message, { done, at: here() - 1, open, closed }, skipDoctype)
  })
  parser.write((skipDoctype ? withoutEmptyDoctype(text) : text).slice(skipped)).close()
  if (root.children.length === 0) throw faultAt({ text, offset: 0 }, 'there is no XML element')
  root.text = ''
  return root
}
