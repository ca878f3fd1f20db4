// What the compiler does not do for dist/.
import { chmodSync, writeFileSync } from 'node:fs'
import { editorSchema } from './editor-schema.js'
import { copyViewer } from './viewer.js'

chmodSync(new URL('../dist/cli/main.js', import.meta.url), 0o755)
writeFileSync(new URL('../dist/kairos.schema.json', import.meta.url), editorSchema())
copyViewer(new URL('../dist/viewer/', import.meta.url))
