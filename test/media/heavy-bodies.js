// Posts bodies of costly shapes to one API, and prints how each was answered. Run it with a small heap.
import { createApi } from 'kairos-rest'

const [database, ...only] = process.argv.slice(2)
const BYTES = 8 * 1024 * 1024 - 100
const full = (piece) => piece.repeat(BYTES / piece.length)
const numbered = (count, piece) => Array.from({ length: count }, (_, at) => piece(at.toString(36))).join('')
const aliases = (leaf, times) => `body:\n- &a [${`${leaf},`.repeat(1000)}]\n- [${'*a,'.repeat(times)}]`
const [JSON_TYPE, YAML, XML, CSV] = ['application/json', 'application/yaml', 'application/xml', 'text/csv']

const BODIES = {
  'over: JSON maps': [JSON_TYPE, () => `{"body":[${full('{},')}0]}`],
  'over: YAML numbers': [YAML, () => `body: [${full('0,')}]`],
  'over: YAML bare keys': [YAML, () => `body: {${full('a,')}}`],
  'over: YAML empty keys': [YAML, () => full(':\n')],
  'over: YAML documents': [YAML, () => full('---\n')],
  'over: YAML aliases of maps': [YAML, () => aliases('{}', 4900)],
  'over: YAML aliases of text': [YAML, () => aliases('x'.repeat(60), 4900)],
  'over: YAML merges': [
    YAML,
    () => `body: [&a {${numbered(1000, (key) => `${key}: 0,`)}}${',{<<: *a}'.repeat(4900)}]`,
  ],
  'over: XML elements': [XML, () => `<a><body>${full('<a/>')}</body></a>`],
  'over: XML attributes': [XML, () => `<a ${numbered(880_000, (key) => `a${key}="" `)}/>`],
  'over: XML rows': [XML, () => `<a>${'<a><body>1</body></a>'.repeat(200_000)}</a>`],
  'over: YAML rows': [YAML, () => '- body: 1\n'.repeat(100_000)],
  'over: CSV rows': [CSV, () => `body\n${full('1\n')}`],
  'over: CSV cells': [CSV, () => `body\n${full('a,')}`],
  'over: CSV maps': [CSV, () => `body\n${full(`"[${'{},'.repeat(999)}0]"\n`)}`],
  'under: JSON text': [JSON_TYPE, () => `{"body":"${full('\\n')}"}`],
  'under: JSON maps': [JSON_TYPE, () => `{"body":[${'{},'.repeat(333_000)}1e1]}`],
  'under: YAML numbers': [YAML, () => `body: [${'0,'.repeat(490_000)}0.12345678901234567]`],
  'under: YAML aliases': [YAML, () => aliases('lol', 4900)],
  'under: XML maps': [XML, () => `<a><body>${'<a><b/></a>'.repeat(249_000)}</body></a>`],
  'under: CSV empty cells': [CSV, () => `body\n${full(`1${','.repeat(999)}\n`)}`],
}

const quiet = () => {}
const logger = { debug: quiet, info: quiet, warn: quiet, error: console.error }
const resources = { notes: { fields: { body: 'json' } } }
for (const [name, [type, make]] of Object.entries(BODIES)) {
  if (!only.every((word) => name.includes(word))) continue
  const api = await createApi({ resources }, { database, logger })
  const request = {
    method: 'POST',
    body: Buffer.from(make()),
    headers: { 'content-type': type, accept: type },
  }
  const before = process.cpuUsage()
  const response = await api.fetch(new Request('http://localhost/notes', request))
  const text = await response.text()
  const { code, detail } = response.ok ? {} : JSON.parse(text)
  const cpu = Math.round(process.cpuUsage(before).user / 1000)
  console.log(JSON.stringify({ name, status: response.status, code, cpu, detail }))
  await api.close()
}
