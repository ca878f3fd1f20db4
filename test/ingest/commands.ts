import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { vi } from 'vitest'
import { runImport } from '../../src/cli/import/run.ts'
import { runInit } from '../../src/cli/init/run.ts'
import { readYaml } from '../../src/formats/yaml/read.ts'
import { loadModel } from '../../src/rest/model.ts'
import { folder } from '../support/command.ts'
import { storedRows } from './support.ts'

/** Lets a test write a small file on one line, with ` / ` between its lines. */
export const lines = (text) => text.replaceAll(' / ', '\n')

async function printedBy(run) {
  const said = []
  const spies = ['log', 'error'].map((name) =>
    vi.spyOn(console, name).mockImplementation((text) => said.push(text)),
  )
  try {
    await run()
    return said.join('\n')
  } finally {
    for (const spy of spies) spy.mockRestore()
  }
}

/** Runs `init --from` in this process. Gives the API file, its path, the stored rows and the summary. */
export async function init(name, content, flags = {}) {
  const cwd = folder({ [name]: content })
  const output = join(cwd, 'kairos.yaml')
  const said = await printedBy(() => runInit({ from: join(cwd, name), output, ...flags }))
  return {
    ...readYaml(readFileSync(output, 'utf8')),
    output,
    rows: await storedRows(loadModel(output)),
    said,
  }
}

/** Runs `import` into a resource with these fields. Gives the stored rows and all that it printed. */
export async function importInto(fields, content, flags = {}) {
  const cwd = folder({ 'kairos.json': JSON.stringify({ resources: { things: { fields } } }), data: content })
  const api = join(cwd, 'kairos.json')
  const said = await printedBy(() => runImport('things', join(cwd, 'data'), { api, ...flags }))
  return { rows: (await storedRows(loadModel(api))).things, said }
}

export const columnOf = (rows, name) => rows.map((row) => row[name])
