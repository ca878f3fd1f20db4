import { HttpError } from '../../controller/http-error.ts'
import type { Join, Relation } from '../../model/model.ts'
import { invalid, isDuplicate, sentences } from '../../pipeline/errors.ts'
import { decodeSegment } from '../../pipeline/router.ts'
import type { Condition, Row } from '../../query/query.ts'
import { quote } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import type { Transaction } from '../../stores/store.ts'
import { noSuchRow, readAddress } from '../address.ts'
import type { ResourceEvent } from '../event.ts'
import { namesOf } from '../query-string/names.ts'
import { canSee } from '../rows/refs.ts'
import { validateRow } from '../rows/writes.ts'

/** One item of the `input` of a link or an unlink. */
interface Link {
  readonly relation: string
  readonly key: unknown
}

const LINK_VALUE = /\s*<([^<>]*)>((?:[^,"]|"[^"]*")*)(?:,|$)/gy
const REL = /;\s*rel\s*=\s*(?:"([^"]*)"|([^;\s]+))/i

const badLink = (message: string, hint?: string) =>
  new HttpError(400, sentences(`Link: ${message}`, hint), { code: 'invalid_header' })

function readLink(event: ResourceEvent, target: string, parameters: string): Link {
  const [, quoted, bare] = REL.exec(parameters) ?? []
  const name = quoted ?? bare ?? ''
  const links = event.access
    .relations(event.model)
    .filter(({ through }) => through && !through.table.readOnly)
  const relation = links.find((link) => link.name === name || link.name === decodeSegment(name))
  if (!relation) {
    const names = namesOf(links)
    throw badLink(
      `There is no link rel=${quote(name)}.`,
      didYouMean(name, names) ?? `Use one of: ${names.join(', ')}.`,
    )
  }
  const { prefix } = event.exchange.connection
  const path = target.replace(/^(?:https?:)?\/\/[^/]*/i, '')
  const [resource = '', key = ''] = path.split('/').slice(-2)
  const isInApi = [prefix, ''].some((start) => path === `${start}/${resource}/${key}`)
  if (!isInApi || decodeSegment(resource) !== relation.target.name) {
    throw badLink(`Expected the path of a row of ${relation.target.name}.`)
  }
  return { relation: relation.name, key: readAddress(relation.target, key).key }
}

function readLinkHeader(event: ResourceEvent): Link[] {
  const header = event.header('link') ?? ''
  const values = [...header.matchAll(LINK_VALUE)]
  if (values.length === 0 || values.reduce((length, [text]) => length + text.length, 0) < header.length) {
    throw badLink('Expected this header to name a row.', 'Write it like </shelves/A1>; rel="shelves".')
  }
  return values.map(([, target = '', parameters = '']) => readLink(event, target, parameters))
}

function linksIn(event: ResourceEvent): [Relation & { through: Join }, unknown][] {
  return (event.getParameter('input') as Link[]).map(({ relation: name, key }) => {
    const relation = event.model.relations.get(name)
    if (!relation?.through) throw new TypeError(`${quote(name)} is no link of ${event.model.name}.`)
    return [{ ...relation, through: relation.through }, key]
  })
}

export function decodeLinks(event: ResourceEvent): void {
  const { link } = event.route.parameters
  event.input = link ? [{ relation: link.relation.name, key: link.address.key }] : readLinkHeader(event)
  for (const [{ target }] of linksIn(event)) event.access.requireRead(target)
}

export async function validateLinks(event: ResourceEvent): Promise<void> {
  for (const [{ name, target }, key] of linksIn(event)) {
    if (key !== undefined && (await canSee(event, target, key))) continue
    if (event.route.parameters.link) throw noSuchRow(target, event.route.parameters.link.address)
    throw invalid([
      { pointer: '', code: 'missing_ref', detail: `Link: ${name} names no row of ${target.name}.` },
    ])
  }
}

/** Each link as the row that its join table has for it. */
function joinRows(event: ResourceEvent): { table: Join['table']; row: Row; where: Condition[] }[] {
  event.data = undefined
  return linksIn(event).map(([{ through, local }, key]) => {
    const row = { [through.from.name]: event.previous?.[local.name], [through.to.name]: key }
    const where = Object.entries(row).map(([field, value]) => ({ field, op: 'eq' as const, value }))
    return { table: through.table, row, where }
  })
}

export async function saveLinks(event: ResourceEvent): Promise<void> {
  const transaction = event.exchange.transaction as Transaction
  for (const { table, row, where } of joinRows(event)) {
    const isLinked = async () => (await transaction.count(table, where)) > 0
    if (await isLinked()) continue
    try {
      await transaction.savepoint(() => transaction.bulkInsert(table, [validateRow(table, row)]))
    } catch (error) {
      // Only this end's row is locked, so the same link may just have been made from the other.
      if (!isDuplicate(error) || !(await isLinked())) throw error
    }
  }
}

export async function saveUnlinks(event: ResourceEvent): Promise<void> {
  const transaction = event.exchange.transaction as Transaction
  for (const { table, where } of joinRows(event)) await transaction.delete(table, where)
}
