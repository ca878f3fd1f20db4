import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { validate } from 'kairos-rest/schema'
import { xmlAs } from '../../src/config/xml.ts'
import { parseXml } from '../../src/formats/xml/parse.ts'
import { program } from '../support/needs.ts'

export const xmllint = program('xmllint')

/** For each document, whether xmllint finds it valid. Throws where xmllint cannot load the XSD. */
export function verdicts(xsd, documents) {
  const cwd = mkdtempSync(join(tmpdir(), 'kairos-xsd-'))
  try {
    const files = documents.map((_, index) => `${index}.xml`)
    for (const [index, file] of files.entries()) writeFileSync(join(cwd, file), documents[index])
    writeFileSync(join(cwd, 'schema.xsd'), xsd)
    const { status, stderr } = spawnSync(
      xmllint,
      ['--nonet', '--noout', '--schema', 'schema.xsd', ...files],
      { cwd, encoding: 'utf8' },
    )
    if (status !== 0 && status !== 3) throw new Error(`${stderr}\n${xsd}`)
    return files.map((file) => stderr.split('\n').includes(`${file} validates`))
  } finally {
    rmSync(cwd, { recursive: true })
  }
}

/** Whether Kairos itself finds a document valid; undefined where it warns of an overwritten element. */
export function kairosTakes(schema, xml) {
  const lost = []
  const { data } = xmlAs(schema, parseXml(xml), (node) => lost.push(node))
  return lost.length > 0 ? undefined : validate(schema, data).ok
}

export const escaped = (text) => String(text).replace(/[<>&"\r\n\t]/g, (mark) => `&#${mark.charCodeAt(0)};`)
