import { DEFAULT_LIMITS, type Document, type ReadOptions } from '../document.ts'
import { faultAt } from '../error.ts'
import { Builder } from './build.ts'
import { ABSENT, Cursor, startOf } from './events.ts'
import { parseEvents } from './parse.ts'
import { yamlPlaces } from './places.ts'

/** Every document of a YAML 1.2 text that holds anything. A text with none counts as one that holds null. */
export function readYamlDocuments(text: string, options: ReadOptions = {}): [Document, ...Document[]] {
  const events = parseEvents(text, options.maxDepth ?? DEFAULT_LIMITS.maxDepth, options.budget)
  const cursor = new Cursor(events, 0)
  const builder = new Builder(text, cursor, options)
  const documents: Document[] = []
  while (cursor.index < events.length) {
    const first = cursor.index
    const root = cursor.next()
    if (!root || startOf(root) === ABSENT) continue
    documents.push({
      data: builder.document(root),
      places: () => yamlPlaces(text, new Cursor(events, first)),
    })
  }
  const [first = { data: null, isEmpty: true, places: () => ({ start: 0 }) }, ...others] = documents
  return [first, ...others]
}

/** The value of a text of one document. Large integers become bigints. */
export function readYaml(text: string, options?: ReadOptions): unknown {
  const [first, second] = readYamlDocuments(text, options)
  if (!second) return first.data
  throw faultAt({ text, offset: second.places().start }, 'a second document begins here, but one is expected')
}
