import { copyFileSync, cpSync } from 'node:fs'
import { createRequire } from 'node:module'

const SWAGGER_FILES = [
  'swagger-ui-bundle.js',
  'swagger-ui-bundle.js.LICENSE.txt',
  'swagger-ui.css',
  'LICENSE',
  'NOTICE',
]

/** Puts the files of /_docs in a folder, so that users install neither Swagger UI nor its telemetry. */
export function copyViewer(folder) {
  const { resolve } = createRequire(import.meta.url)
  cpSync(new URL('../src/features/openapi/docs/assets', import.meta.url), folder, { recursive: true })
  for (const name of SWAGGER_FILES) copyFileSync(resolve(`swagger-ui-dist/${name}`), new URL(name, folder))
}
