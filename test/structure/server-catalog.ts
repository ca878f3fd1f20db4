// What each server says of its own tables, read without Kairos's catalog reader.

import { openSession } from '../support/databases.ts'

/** Each query gives a `subject`, and facts about it in its other columns. */
const QUERIES = {
  postgres: [
    `SELECT relname || '.' || attname AS subject, attnum, format_type(atttypid, atttypmod) AS type, attnotnull AS required,
      pg_get_expr(adbin, adrelid) AS default, attcollation::regcollation::text AS collation, attidentity, attgenerated,
      NULLIF(attstorage, typstorage) AS storage, attcompression, attstattarget, col_description(c.oid, attnum),
      (SELECT string_agg(setting, ',') FROM unnest(attoptions) setting WHERE setting LIKE 'n_distinct%') AS n_distinct,
      (SELECT string_agg(enumlabel, ',' ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = atttypid) AS options
    FROM pg_class c JOIN pg_attribute ON attrelid = c.oid JOIN pg_type t ON t.oid = atttypid
      LEFT JOIN pg_attrdef ON adrelid = c.oid AND adnum = attnum
    WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r' AND attnum > 0`,
    `SELECT relname AS subject, reloptions::text, relrowsecurity, relreplident, obj_description(oid, 'pg_class'), pg_get_indexdef(oid),
      (SELECT indisclustered FROM pg_index WHERE indexrelid = oid)
    FROM pg_class WHERE relnamespace = current_schema()::regnamespace`,
    // PostgreSQL 18 lists NOT NULL here too, which the column's own entry already says.
    `SELECT conname AS subject, confdeltype AS on_delete, obj_description(oid, 'pg_constraint'),
      regexp_replace(pg_get_constraintdef(oid), ' ON DELETE (SET )?\\w+', '') AS definition
    FROM pg_constraint WHERE connamespace = current_schema()::regnamespace AND contype <> 'n'`,
    `SELECT tgname AS subject, pg_get_triggerdef(g.oid), tgenabled FROM pg_trigger g JOIN pg_class c ON c.oid = tgrelid
    WHERE NOT tgisinternal AND relnamespace = current_schema()::regnamespace`,
  ],
  mysql: [
    `SELECT CONCAT(table_name, '.', column_name) AS subject, ordinal_position, column_type AS type, is_nullable AS required,
      NULLIF(column_default, 'NULL') AS \`default\`, collation_name AS \`collation\`, REPLACE(extra, 'DEFAULT_GENERATED', '') AS extra, column_comment, generation_expression
    FROM information_schema.columns WHERE table_schema = DATABASE()`,
    `SELECT CONCAT(table_name, ' ', index_name, ' ', seq_in_index) AS subject, s.*, 0 AS CARDINALITY, 0 AS NULLABLE
    FROM information_schema.statistics s WHERE table_schema = DATABASE()`,
    `SELECT constraint_name AS subject, table_name, referenced_table_name, update_rule, delete_rule AS on_delete
    FROM information_schema.referential_constraints WHERE constraint_schema = DATABASE()`,
    `SELECT CONCAT('check ', constraint_name) AS subject, check_clause
    FROM information_schema.check_constraints WHERE constraint_schema = DATABASE()`,
    'SELECT trigger_name AS subject, action_statement FROM information_schema.triggers WHERE trigger_schema = DATABASE()',
    `SELECT table_name AS subject, table_collation, table_comment, create_options
    FROM information_schema.tables WHERE table_schema = DATABASE()`,
  ],
  sqlite: [
    `SELECT t.name || '.' || c.name AS subject, cid, c.type, "notnull" AS required, dflt_value AS "default", pk, hidden
    FROM sqlite_schema t, pragma_table_xinfo(t.name) c WHERE t.type = 'table'`,
    `SELECT i.name || ' ' || seqno AS subject, c.name, "desc", coll, i.sql
    FROM sqlite_schema i, pragma_index_xinfo(i.name) c WHERE i.type = 'index'`,
    `SELECT t.name || '_' || "from" || '_fk' AS subject, "table", "to", on_update, on_delete
    FROM sqlite_schema t, pragma_foreign_key_list(t.name) WHERE t.type = 'table'`,
    "SELECT name AS subject, sql FROM sqlite_schema WHERE type IN ('trigger', 'view')",
  ],
}

/** SQLite has the rest only in the text of a table. This leaves out what the pragmas above report. */
function remainingClauses({ name, sql }) {
  const lines = sql.split('\n').slice(1, -1)
  return lines.map((line) => {
    const rest = line.replace(/["]|NOT NULL|DEFAULT \S+?(?=,|\s|$)|ON DELETE (SET |NO )?\w+/g, '').trim()
    const [, subject, clauses] = /^(CONSTRAINT \w+|\w+) (?:\w+(?: TEXT)?(?:\([\d,]+\))?)(.*)/.exec(rest)
    return { subject: `${name}.${subject}`, clauses: clauses.replace(/[\s,]+/g, ' ').trim() }
  })
}

/** Every fact about the tables that are not Kairos's own, by `subject: attribute`. */
export async function serverCatalog(kind, database) {
  const session = await openSession(database)
  try {
    const rows = []
    for (const sql of QUERIES[kind]) rows.push(...(await session.query(sql)))
    if (kind === 'sqlite') {
      const tables = await session.query("SELECT name, sql FROM sqlite_schema WHERE name IN ('dad', 'kid')")
      rows.push(...tables.flatMap(remainingClauses))
    }
    const theirs = rows.filter(({ subject }) => !/_kairos_|kairos__|^sqlite_sequence/.test(subject))
    return Object.fromEntries(
      theirs.flatMap(({ subject, ...facts }) =>
        Object.entries(facts).map(([name, value]) => [`${subject}: ${name}`, value]),
      ),
    )
  } finally {
    await session.close()
  }
}
