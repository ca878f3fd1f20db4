// PostgreSQL neither retypes nor drops a column while a view or the like uses it.

import type { Session } from '../../stores/sql/session.ts'
import { syntax } from './syntax.ts'

/** A change reaches the partitions and heirs of a table too. Before version 15, a generated column depends by itself. */
const DEPENDENTS = `WITH RECURSIVE family (id) AS (
    SELECT $1::regclass::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = id)
  SELECT DISTINCT r.rulename IS NOT NULL AS "isView", g.attname IS NOT NULL AS "isGenerated",
    CASE WHEN r.rulename IS NOT NULL THEN pg_describe_object('pg_class'::regclass, r.ev_class, 0)
      WHEN g.attname IS NOT NULL THEN 'generated column ' || g.attrelid::regclass || '.' || g.attname
      ELSE pg_describe_object(d.classid, d.objid, 0) END AS name
  FROM pg_depend d JOIN family ON d.refclassid = 'pg_class'::regclass AND d.refobjid = family.id
  LEFT JOIN pg_attribute a ON a.attrelid = d.refobjid AND a.attnum = d.refobjsubid
  LEFT JOIN pg_rewrite r ON d.classid = 'pg_rewrite'::regclass AND r.oid = d.objid AND r.rulename = '_RETURN'
  LEFT JOIN pg_attrdef f ON d.classid = 'pg_attrdef'::regclass AND f.oid = d.objid
  LEFT JOIN pg_attribute g ON g.attgenerated <> '' AND g.attrelid = a.attrelid AND g.attnum <> a.attnum
    AND g.attnum = coalesce(f.adnum, CASE WHEN d.classid = 'pg_class'::regclass THEN d.objsubid END)
  WHERE ($2::text IS NULL OR a.attname = $2) AND (g.attname IS NOT NULL
    OR d.classid = ANY ('{pg_rewrite,pg_trigger,pg_policy,pg_proc,pg_publication_rel}'::regclass[]))
  ORDER BY name`

interface Dependent {
  name: string
  isView: boolean
  isGenerated: boolean
}

const readDependents = (session: Session, table: string, column?: string) =>
  session.query<Dependent>(DEPENDENTS, [syntax.quote(table), column ?? null])

function usedBy(dependents: readonly Dependent[], advice: { one: string; many: string }): string | undefined {
  if (dependents.length === 0) return undefined
  const names = new Intl.ListFormat('en').format(dependents.map(({ name }) => `the ${name}`))
  return dependents.length === 1 ? `${names} uses it. ${advice.one}` : `${names} use it. ${advice.many}`
}

/** Why a column cannot get a new type. */
export async function checkRetype(session: Session, table: string, column: string) {
  return usedBy(await readDependents(session, table, column), {
    one: 'Drop that, migrate, and create it again.',
    many: 'Drop those, migrate, and create them again.',
  })
}

/** Why a table or a column cannot be dropped. A table takes its triggers along, and a generated column may go too. */
export async function checkDrop(session: Session, table: string, column?: string) {
  const dependents = await readDependents(session, table, column)
  return usedBy(
    dependents.filter(({ isView, isGenerated }) => (column === undefined ? isView : !isGenerated)),
    { one: 'Change or drop that first.', many: 'Change or drop those first.' },
  )
}
