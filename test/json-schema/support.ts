import { fromJsonSchema } from 'kairos-rest/json-schema'
import { validate } from 'kairos-rest/schema'

/** The faults of some data, each as `path: message hint`. */
export function faults(definition, data, options) {
  const { issues = [] } = validate(fromJsonSchema(definition, options), data)
  return issues.map(({ path, message, hint }) =>
    [`${path.join('.')}:`, message, hint].filter(Boolean).join(' '),
  )
}

export const fits = (definition, data, options) => faults(definition, data, options).length === 0

export const draft = (name) => ({
  $schema:
    name.length === 2
      ? `http://json-schema.org/draft-${name}/schema#`
      : `https://json-schema.org/draft/${name}/schema`,
})

/** False under `npm run test:no-eval`, where the command cannot run Ajv. */
export const commandMayGenerateCode = !process.env.NODE_OPTIONS?.includes(
  '--disallow-code-generation-from-strings',
)
