// Starts Swagger UI in the browser.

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

const kairos = ({ React }) => ({
  wrapComponents: {
    Markdown: () => plainText(React),
    // There is one server, and it is this one.
    ServersContainer: () => () => null,
  },
})

async function start() {
  const response = await fetch(`${folder}viewer.json`)
  if (!response.ok) throw new Error(`${response.status} ${response.statusText}`)
  const spec = await response.json()
  const isLarge = spec.tags.length > 12
  SwaggerUIBundle({
    domNode: document.getElementById('viewer'),
    spec: {
      ...spec,
      servers: [{ url: api.href.slice(0, -1) }],
      externalDocs: { description: 'openapi.json', url: `${api}openapi.json` },
    },
    plugins: [kairos],
    validatorUrl: null,
    tryItOutEnabled: true,
    deepLinking: true,
    defaultModelsExpandDepth: -1,
    displayRequestDuration: true,
    docExpansion: isLarge ? 'none' : 'list',
    filter: isLarge,
  })
}

start().catch((error) => {
  document.getElementById('viewer').textContent = `The description of this API did not load: ${error.message}`
})
