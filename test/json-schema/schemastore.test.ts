import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import Ajv from 'ajv'
import Ajv04 from 'ajv-draft-04'
import fc from 'fast-check'
import { fromJsonSchema } from 'kairos-rest/json-schema'
import { describe, expect, test } from 'vitest'
import { checkFile } from '../../src/config/check.ts'
import { readLayers } from '../../src/config/read.ts'
import { kairos } from '../support/command.ts'
import { corpus } from '../support/needs.ts'
import { asYaml, changedLine, entriesOf, MISTAKES } from './mistakes.ts'
import { commandMayGenerateCode } from './support.ts'

const store = corpus('schemastore')

function faultsIn(schema, text) {
  try {
    checkFile(schema, 'a.yaml', { bytes: Buffer.from(text), env: false })
    return []
  } catch (error) {
    if (!error.issues) throw error
    return error.issues
  }
}

describe.skipIf(!store).each(['dependabot-2.0', 'github-action', 'github-workflow', 'tsconfig'])(
  '%s',
  (name) => {
    const filesIn = (kind) =>
      existsSync(join(store, name, kind))
        ? readdirSync(join(store, name, kind)).map((file) => join(kind, file))
        : []

    test.skipIf(!commandMayGenerateCode)(
      'the command refuses each invalid file, and no valid one',
      async () => {
        const args = [
          'validate',
          '-s',
          'schema.json',
          '-f',
          'json',
          ...filesIn('valid'),
          ...filesIn('invalid'),
        ]
        const { stdout } = await kairos(args, { cwd: join(store, name) })
        const found = JSON.parse(stdout)
        expect([...new Set(found.map(({ file }) => file))]).toEqual(filesIn('invalid'))
        expect(found.filter(({ code, line }) => code === 'syntax' || !line)).toEqual([])
      },
    )

    test("one mistake gets Ajv's verdict, and one fault on its line", () => {
      const definition = JSON.parse(readFileSync(join(store, name, 'schema.json'), 'utf8'))
      const schema = fromJsonSchema(definition)
      const Judge = definition.$schema.includes('draft-04') ? Ajv04 : Ajv
      const isValid = new Judge({ strict: false, unicodeRegExp: false }).compile(definition)
      const entries = filesIn('valid').flatMap((file) => {
        const [{ data }] = readLayers(join(store, name, file), undefined)
        // Without `$schema`, which Kairos leaves to editors, both judge the same data.
        const { $schema: _, ...content } = data
        return entriesOf(content).map((entry) => ({ data: content, entry }))
      })
      for (const [kind, make] of Object.entries(MISTAKES)) {
        const samples = fc.sample(fc.tuple(fc.nat(), fc.nat()), { seed: 23, numRuns: 300, unbiased: true })
        const outcomes = samples.flatMap(([index, choice]) => {
          const { data, entry } = entries[index % entries.length]
          const wrong = make(data, entry, choice)
          if (!wrong) return []
          const text = asYaml(wrong)
          const lines = faultsIn(schema, text).map(({ line }) => line)
          expect(lines.length === 0, text).toBe(isValid(wrong))
          return lines.length === 0 ? [] : [String(lines) === String(changedLine(asYaml(data), text))]
        })
        const share = outcomes.filter(Boolean).length / outcomes.length
        // The schema of tsconfig.json allows any key, so no misspelling makes a file invalid.
        if (name !== 'tsconfig' || kind !== 'a misspelt key') expect(share, kind).toBeGreaterThanOrEqual(0.95)
      }
    })
  },
)
