import { strToU8, zipSync } from 'fflate'

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships'

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;')

const relationships = (targets) =>
  `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${targets
    .map(
      ([type, target], at) =>
        `<Relationship Id="r${at}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
    )
    .join('')}</Relationships>`

function cellXml(cell, reference, formats) {
  if (cell === null) return ''
  const { value, format, type, xml } = typeof cell === 'object' ? cell : { value: cell }
  const style = format ? formats.push(format) : 0
  const start = `<c r="${reference}" s="${style}"`
  if (xml) return `${start} t="${type ?? 'n'}">${xml}</c>`
  if (typeof value === 'number') return `${start}><v>${value}</v></c>`
  if (typeof value === 'boolean') return `${start} t="b"><v>${Number(value)}</v></c>`
  return `${start} t="inlineStr"><is><t xml:space="preserve">${escaped(value)}</t></is></c>`
}

/**
 * An `.xlsx` file with these sheets, for what a spreadsheet program cannot be made to write. A sheet is its rows,
 * the XML of its rows, or null for a chart. A cell is a value, `{ value, format }` or `{ type, xml }`.
 */
export function workbook(sheets, otherParts = {}, calcPr = '') {
  const formats = []
  const entries = Object.entries(sheets)
  const rowXml = (cells, at) =>
    `<row r="${at + 1}">${cells.map((cell, column) => cellXml(cell, String.fromCharCode(65 + column) + (at + 1), formats)).join('')}</row>`
  const worksheets = entries.map(([, rows], at) => [
    `xl/worksheets/sheet${at}.xml`,
    `<worksheet ${MAIN}><sheetData>${Array.isArray(rows) ? rows.map(rowXml).join('') : (rows ?? '')}</sheetData></worksheet>`,
  ])
  const parts = {
    ...Object.fromEntries(worksheets),
    '[Content_Types].xml': '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>',
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}"><sheets>${entries
      .map(([name], at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`)
      .join('')}</sheets>${calcPr}</workbook>`,
    'xl/_rels/workbook.xml.rels': relationships([
      ...entries.map(([, rows], at) => [
        rows === null ? 'chartsheet' : 'worksheet',
        `worksheets/sheet${at}.xml`,
      ]),
      ['styles', 'styles.xml'],
      ['sharedStrings', 'sharedStrings.xml'],
    ]),
    'xl/styles.xml': `<styleSheet ${MAIN}><numFmts>${formats
      .map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${escaped(code)}"/>`)
      .join('')}</numFmts><cellXfs><xf numFmtId="0"/>${formats
      .map((_, at) => `<xf numFmtId="${164 + at}"/>`)
      .join('')}</cellXfs></styleSheet>`,
    ...otherParts,
  }
  const files = Object.entries(parts).map(([name, part]) => [
    name,
    typeof part === 'string' ? strToU8(part) : part,
  ])
  return Buffer.from(zipSync(Object.fromEntries(files), { level: 1 }))
}
