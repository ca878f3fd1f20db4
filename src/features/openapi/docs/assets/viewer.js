// Starts Swagger UI in the browser.

/** Swagger UI slows down with the size of a document, so past this it is given one resource at a time. */
const MAX_TAGS = 16

const folder = new URL('.', document.currentScript.src)
const api = new URL('..', folder)

/** Shows a description as it was written, never as Markdown or HTML. Only `code` is set apart. */
function plainText({ createElement }) {
  const part = (text, key) => (key % 2 ? createElement('code', { key }, text) : text)
  return ({ source }) =>
    typeof source === 'string' && source !== ''
      ? createElement('div', { className: 'plain-text' }, source.split(/`([^`]+)`/).map(part))
      : null
}

/** The operations under one tag, and only the components that they lead to. */
function partOf(spec, tag) {
  const paths = Object.entries(spec.paths).filter(([, item]) =>
    Object.values(item).some((operation) => operation.tags?.includes(tag)),
  )
  const components = { securitySchemes: spec.components.securitySchemes }
  const keepUsed = (value) => {
    for (const [, kind, name] of JSON.stringify(value).matchAll(/"#\/components\/(\w+)\/([\w.-]+)"/g)) {
      const used = spec.components[kind]?.[name]
      if (!used || components[kind]?.[name]) continue
      components[kind] = { ...components[kind], [name]: used }
      keepUsed(used)
    }
  }
  keepUsed(paths)
  const tags = spec.tags.filter(({ name }) => name === tag)
  return { ...spec, tags, paths: Object.fromEntries(paths), components }
}

function resourcePicker({ React: { createElement }, specActions }, spec, first) {
  const options = spec.tags.map(({ name }) => createElement('option', { key: name, value: name }, name))
  const onChange = ({ target }) => specActions.updateSpec(JSON.stringify(partOf(spec, target.value)))
  return () => createElement('select', { 'aria-label': 'Resource', defaultValue: first, onChange }, options)
}

async function start() {
  const response = await fetch(`${folder}viewer.json`)
  if (!response.ok) throw new Error(`${response.status} ${response.statusText}`)
  const spec = {
    ...(await response.json()),
    servers: [{ url: api.href.slice(0, -1) }],
    externalDocs: { description: 'openapi.json', url: `${api}openapi.json` },
  }
  const isLarge = spec.tags.length > MAX_TAGS
  const linked = spec.tags.find(({ name }) => location.hash.split('/')[1] === encodeURIComponent(name))
  const first = (linked ?? spec.tags[0]).name
  const wrapComponents = {
    Markdown: (_, { React }) => plainText(React),
    // There is only this server to choose, so that place is free.
    ServersContainer: (_, system) => (isLarge ? resourcePicker(system, spec, first) : () => null),
  }
  SwaggerUIBundle({
    domNode: document.getElementById('viewer'),
    spec: isLarge ? partOf(spec, first) : spec,
    plugins: [{ wrapComponents }],
    validatorUrl: null,
    tryItOutEnabled: true,
    deepLinking: true,
    defaultModelsExpandDepth: -1,
  })
}

start().catch((error) => {
  document.getElementById('viewer').textContent = `The description of this API did not load: ${error.message}`
})
