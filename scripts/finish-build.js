// What the compiler does not do for dist/.
import { chmodSync, writeFileSync } from 'node:fs'
import { toJsonSchema } from '../dist/exporters/index.js'
import { definitionSchema } from '../dist/model/definition-schema.js'

chmodSync(new URL('../dist/cli/main.js', import.meta.url), 0o755)

// Editors complete and check API files by this.
writeFileSync(
  new URL('../dist/kairos.schema.json', import.meta.url),
  `${JSON.stringify(toJsonSchema(definitionSchema), undefined, 2)}\n`,
)
