import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { describeDatabase } from '../../src/migration/describe/describe.ts'
import { databases, freshDatabase, runSql } from '../support/databases.ts'
import { serverCatalog } from './server-catalog.ts'
import { isMariaDb, migrate, start } from './support.ts'

/** Each `maybe` is a part that a table may or may not have. */
const SCHEMAS = {
  sqlite: (maybe) => [
    `CREATE TABLE dad (
      id integer ${maybe('CONSTRAINT dad_key')} PRIMARY KEY ${maybe('AUTOINCREMENT')},
      code varchar(4) NOT NULL ${maybe('COLLATE NOCASE')} UNIQUE
    )`,
    `CREATE TABLE kid (
      id varchar(9) PRIMARY KEY ${maybe('DESC')},
      n varchar(10) NOT NULL ${maybe('COLLATE NOCASE')} ${maybe("DEFAULT 'x'")} ${maybe('UNIQUE ON CONFLICT FAIL')} ${maybe("CHECK (n <> '')")}, ${maybe('-- a name, as typed')}
      q int NOT NULL ${maybe('CHECK (q < 99)')} ${maybe('/* how many */')},
      price numeric(6,2),
      at datetime DEFAULT CURRENT_TIMESTAMP,
      cfg json NOT NULL,
      mood varchar(4),
      day DATE TEXT ${maybe('CHECK (day IS NOT NULL)')},
      dad int REFERENCES dad ${maybe('ON DELETE RESTRICT')} ${maybe('ON UPDATE CASCADE')} ${maybe('DEFERRABLE INITIALLY DEFERRED')},
      code varchar(4),
      twice int ${maybe('GENERATED ALWAYS AS (dad * 2)')},
      CONSTRAINT by_code FOREIGN KEY (code) REFERENCES dad (code) ${maybe('ON UPDATE SET NULL')} ${maybe('MATCH FULL')}
    ) ${maybe('WITHOUT ROWID')}`,
    maybe('CREATE INDEX by_n ON kid (n COLLATE RTRIM DESC, q) WHERE q > 0'),
    maybe('CREATE TRIGGER touched AFTER DELETE ON kid BEGIN SELECT 1; END'),
    maybe('CREATE VIEW names AS SELECT n FROM kid'),
  ],
  postgres: (maybe) => [
    "CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false)",
    "CREATE TYPE mood AS ENUM ('sad', 'glad')",
    "CREATE FUNCTION next_id() RETURNS int LANGUAGE sql AS 'SELECT 1'",
    `CREATE TABLE dad (id int ${maybe('GENERATED ALWAYS AS IDENTITY (INCREMENT 5)') || 'DEFAULT next_id()'} PRIMARY KEY,
      code char(4) ${maybe('COLLATE "POSIX"')} NOT NULL UNIQUE)`,
    `CREATE TABLE kid (id varchar(9) NOT NULL ${maybe('PRIMARY KEY') || 'UNIQUE'},
      n varchar(10) ${maybe('COMPRESSION pglz')} ${maybe('COLLATE caseless')} NOT NULL ${maybe("DEFAULT 'x'")} ${maybe('UNIQUE DEFERRABLE')} ${maybe("CHECK (n <> '')")},
      q int NOT NULL ${maybe('CHECK (q IS NOT NULL OR price > 0)')}, price numeric(6,2), at timestamp(3) DEFAULT clock_timestamp(),
      cfg jsonb NOT NULL, mood mood, day date ${maybe('CHECK (day IS NOT NULL)')}, dad int, code char(4), twice int ${maybe('GENERATED ALWAYS AS (dad * 2) STORED')}) ${maybe('WITH (fillfactor = 70)')}`,
    `ALTER TABLE kid ADD CONSTRAINT kid_dad_fk FOREIGN KEY (dad) REFERENCES dad ${maybe('MATCH FULL')}
      ${maybe('ON UPDATE RESTRICT') || 'ON UPDATE CASCADE'} ${maybe('ON DELETE RESTRICT')} ${maybe('DEFERRABLE INITIALLY DEFERRED')} ${maybe('NOT VALID')}`,
    `ALTER TABLE kid ADD CONSTRAINT kid_code_fk FOREIGN KEY (code) REFERENCES dad (code) ${maybe('ON UPDATE CASCADE')}`,
    maybe("COMMENT ON CONSTRAINT kid_dad_fk ON kid IS 'Who pays'"),
    maybe("COMMENT ON COLUMN kid.n IS 'A name'"),
    maybe(
      'ALTER TABLE kid ALTER n SET STORAGE EXTERNAL, ALTER n SET STATISTICS 7, ALTER n SET (n_distinct = 3)',
    ),
    maybe('CREATE INDEX by_n ON kid (n DESC NULLS LAST) INCLUDE (q) WHERE dad > 0'),
    maybe('CREATE INDEX by_q ON kid USING hash (day)'),
    maybe(
      'CREATE TRIGGER touched BEFORE UPDATE ON kid FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()',
    ),
  ],
  mysql: (maybe, mariadb) => {
    const charset = maybe('CHARACTER SET latin1')
    const sign = maybe('unsigned')
    return [
      `CREATE TABLE dad (id int ${sign} AUTO_INCREMENT PRIMARY KEY, code char(4) ${charset} NOT NULL UNIQUE)`,
      `CREATE TABLE kid (id varchar(9) NOT NULL ${maybe('PRIMARY KEY') || 'UNIQUE'},
        n varchar(10) ${maybe('COLLATE utf8mb4_unicode_ci')} NOT NULL ${maybe("DEFAULT 'it''s NULL'")} ${maybe('UNIQUE')} ${maybe("COMMENT 'A DEFAULT, NULL name'")} ${maybe('CHECK (LENGTH(n) > 0)')},
        q int NOT NULL ${maybe("COMMENT 'How many'")}, price decimal(6,2) ${maybe('unsigned zerofill')} ${maybe('INVISIBLE')},
        at timestamp(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3) ${maybe('ON UPDATE CURRENT_TIMESTAMP(3)')},
        cfg json NOT NULL, mood enum('sad','glad') ${charset}, day date ${maybe("COMMENT 'When'")} ${maybe('CHECK (YEAR(day) > 0)')}, dad int ${sign}, code char(4) ${charset},
        twice int ${maybe('GENERATED ALWAYS AS (LENGTH(id)) VIRTUAL')} ${maybe(', CONSTRAINT small CHECK (q < 99 AND day IS NOT NULL)')},
        CONSTRAINT kid_dad_fk FOREIGN KEY (dad) REFERENCES dad (id) ${maybe('ON DELETE RESTRICT')} ${maybe('ON UPDATE CASCADE')},
        FOREIGN KEY (code) REFERENCES dad (code) ${maybe('ON UPDATE CASCADE')}) ${maybe("COMMENT 'Children'")}`,
      maybe("CREATE INDEX by_n ON kid (n(4) DESC, q) COMMENT 'For lists'"),
      maybe(`CREATE INDEX by_q ON kid (day DESC, n) ${mariadb ? 'IGNORED' : 'INVISIBLE'}`),
      maybe('CREATE TRIGGER touched AFTER DELETE ON kid FOR EACH ROW DO 1'),
    ]
  },
}

const retyped = (resource, name, from, to) => (resources) => {
  const { fields } = resources[resource]
  fields[name] = fields[name].replace(from, to)
}

/** An edit of the described file, and the only facts that it may change. Those with a `?` need not change. */
const EDITS = {
  nothing: [() => {}, []],
  'a wider string': [retyped('kid', 'n', '..10', '..20'), ['kid.n: type']],
  'a wider string that a ref points to': [
    retyped('dad', 'code', '..4', '..8'),
    ['dad.code: type', 'kid.code: type'],
  ],
  'a wider decimal': [retyped('kid', 'price', '6,2', '9,3'), ['kid.price: type']],
  'an optional string': [retyped('kid', 'n', /^/, '?'), ['kid.n: required']],
  'an optional time': [retyped('kid', 'at', /^\??/, '?'), ['?kid.at: required']],
  'a required ref': [retyped('kid', 'dad', '?', ''), ['kid.dad: required']],
  'another onDelete': [
    ({ kid }) => Object.assign(kid, { onDelete: { dad: 'cascade' } }),
    ['kid_dad_fk: on_delete'],
  ],
  'another option': [retyped('kid', 'mood', 'glad)', 'glad|mad)'), ['?kid.mood: type', '?kid.mood: options']],
  'a date that becomes a time': [retyped('kid', 'day', 'date', 'datetime'), ['kid.day: type']],
}

describe.each(databases)('tables that others made, on %s', (kind) => {
  async function made(...statements) {
    const database = await freshDatabase(kind)
    await runSql(database, ...statements.filter(Boolean))
    return { database, resources: (await describeDatabase(database)).definition.resources }
  }

  test.each(Object.keys(EDITS))(
    '%s changes nothing else in the catalog',
    async (name) => {
      const [edit, expected] = EDITS[name]
      const mariadb = await isMariaDb(kind)
      const choices = fc.array(fc.boolean(), { minLength: 32, maxLength: 32 })
      const property = fc.asyncProperty(choices, async (has) => {
        let place = 0
        const { database, resources } = await made(
          ...SCHEMAS[kind]((sql) => (has[place++] ? sql : ''), mariadb),
          "INSERT INTO dad (code) VALUES ('abcd')",
          "INSERT INTO kid (id, n, q, price, cfg, mood, day, dad, code) VALUES ('k', 'Ann', 3, 1.5, '{}', 'sad', '2024-03-10', 1, 'abcd')",
        )
        const before = await serverCatalog(kind, database)
        edit(resources)
        await migrate(database, resources)
        const after = await serverCatalog(kind, database)

        const changed = Object.keys({ ...before, ...after }).filter((fact) => before[fact] !== after[fact])
        const shown = changed.map((fact) => `${fact}: ${before[fact]} -> ${after[fact]}`).join('\n')
        expect(changed.filter((fact) => !expected.includes(`?${fact}`)).sort(), shown).toEqual(
          expected.filter((fact) => !fact.startsWith('?')),
        )
        expect((await migrate(database, resources, { dryRun: true })).steps).toEqual([])
      })
      const numRuns = Number(process.env.KAIROS_TEST_RUNS ?? 2)
      const seed = Object.keys(EDITS).indexOf(name)
      await fc.assert(property, { seed, numRuns, examples: [[Array(32).fill(true)]], endOnFailure: true })
    },
    600_000,
  )

  test('a widened column still ignores case', async () => {
    const collation = { sqlite: 'NOCASE', postgres: 'caseless', mysql: 'utf8mb4_general_ci' }[kind]
    const { database, resources } = await made(
      kind === 'postgres' && SCHEMAS.postgres(String)[0],
      `CREATE TABLE people (id int PRIMARY KEY, n varchar(10) COLLATE ${collation} UNIQUE)`,
      "INSERT INTO people VALUES (1, 'Ann')",
    )
    for (const type of ['?string(..20)', '?string(..500)']) {
      resources.people.fields.n = type
      await start(database, resources, ({ add }) =>
        expect(add('people', { id: 2, n: 'ann' })).rejects.toMatchObject({ kind: 'duplicate' }),
      )
      expect(await runSql(database, "SELECT id FROM people WHERE n = 'ann'")).toEqual([{ id: 1 }])
    }
  })

  test('a JSON column becomes nullable only if the file says so', async () => {
    const { database, resources } = await made('CREATE TABLE t (id int PRIMARY KEY, cfg json NOT NULL)')
    await migrate(database, resources)
    await expect(runSql(database, 'INSERT INTO t VALUES (1, NULL)')).rejects.toThrow(/null/i)
    resources.t.fields.cfg = '?json'
    expect((await migrate(database, resources)).steps).toEqual(['change column t.cfg: optional'])
  })

  test('a second foreign key on a column, and an action that the file cannot say, are kept', async () => {
    const { database, resources } = await made(
      'CREATE TABLE a (id int PRIMARY KEY)',
      'CREATE TABLE b (id int PRIMARY KEY)',
      `CREATE TABLE t (id int PRIMARY KEY, x int, y int NOT NULL, FOREIGN KEY (x) REFERENCES a (id),
        FOREIGN KEY (x) REFERENCES b (id), FOREIGN KEY (y) REFERENCES a (id) ${kind === 'mysql' ? '' : 'ON DELETE SET NULL'})`,
    )
    expect((await migrate(database, resources)).steps).toEqual(['create table _kairos_idempotency'])
  })

  test('the key moves, and a ref stays on the old one as a unique field', async () => {
    const { database, resources } = await made(
      'CREATE TABLE dad (id int NOT NULL, code varchar(4) NOT NULL, PRIMARY KEY (id))',
      `CREATE TABLE kid (id int PRIMARY KEY, dad int, FOREIGN KEY (dad) REFERENCES dad ${kind === 'mysql' ? '(id)' : ''})`,
      "INSERT INTO dad VALUES (1, 'a')",
      'INSERT INTO kid VALUES (1, 1)',
    )
    Object.assign(resources.dad, { key: 'code', unique: ['id'] })
    resources.kid.fields.dad = '?ref(dad.id)'
    await start(database, resources, async ({ add, remove }) => {
      await add('kid', { id: 2, dad: 1 })
      await expect(remove('dad', 'code', 'a')).rejects.toMatchObject({ kind: 'in_use' })
    })
  })

  test.runIf(kind === 'sqlite')('a rebuilt table keeps its rowids', async () => {
    const { database, resources } = await made(
      'CREATE TABLE t (code text PRIMARY KEY, n int NOT NULL)',
      "INSERT INTO t (rowid, code, n) VALUES (7, 'a', 1)",
    )
    resources.t.fields.n = '?int'
    await migrate(database, resources)
    expect(await runSql(database, 'SELECT rowid FROM t')).toEqual([{ rowid: 7 }])
  })

  test.runIf(kind === 'postgres')(
    'a domain, and an enum that reads as a string, are not replaced',
    async () => {
      const { database, resources } = await made(
        "CREATE DOMAIN code AS varchar(4) CHECK (VALUE <> '')",
        "CREATE TYPE odd AS ENUM ('a|b', '')",
        'CREATE TABLE t (id int PRIMARY KEY, code code, odd odd)',
      )
      expect((await migrate(database, resources)).steps).toEqual(['create table _kairos_idempotency'])
      resources.t.fields.code = '?string(..8)'
      await expect(migrate(database, resources)).rejects.toThrow('its type is the domain code')
    },
  )

  describe.runIf(kind === 'mysql')('MySQL', () => {
    test('defaults with an emoji or with bytes survive a change of their column', async () => {
      const { database, resources } = await made(
        "CREATE TABLE t (id int PRIMARY KEY, a varchar(4) CHARSET utf8mb4 NOT NULL DEFAULT '😀?', b varbinary(2) NOT NULL DEFAULT X'00FF')",
      )
      Object.assign(resources.t.fields, { a: '?string', b: '?bytes' })
      await migrate(database, resources)
      expect(
        await runSql(database, 'INSERT INTO t (id) VALUES (1)', 'SELECT HEX(a) AS a, HEX(b) AS b FROM t'),
      ).toEqual([{ a: 'F09F98803F', b: '00FF' }])
    })

    test('an index on text that loses its bound keeps its name, order and comment', async () => {
      const { database, resources } = await made(
        "CREATE TABLE t (id int PRIMARY KEY, a varchar(4) DEFAULT 'x', KEY by_a (a DESC, id) COMMENT 'For lists')",
      )
      resources.t.fields.a = '?string = x'
      await migrate(database, resources)
      expect(await runSql(database, "SHOW INDEX FROM t WHERE Key_name = 'by_a'")).toMatchObject([
        { Column_name: 'a', Collation: 'D', Sub_part: expect.any(Number), Index_comment: 'For lists' },
        { Column_name: 'id' },
      ])
    })

    test('a conversion that would run a trigger is refused', async () => {
      const { database, resources } = await made(
        'CREATE TABLE t (id int PRIMARY KEY, day date)',
        'CREATE TRIGGER audit AFTER UPDATE ON t FOR EACH ROW DO 1',
      )
      resources.t.fields.day = '?datetime'
      await expect(migrate(database, resources)).rejects.toThrow('would run the trigger audit')
    })

    test('a migration that the server refuses puts the foreign keys back', async () => {
      const { database, resources } = await made(
        'CREATE TABLE dad (code varchar(4) PRIMARY KEY)',
        `CREATE TABLE kid (id int PRIMARY KEY, code varchar(4), note varchar(4), FULLTEXT (note),
          FOREIGN KEY (code) REFERENCES dad (code) ON UPDATE CASCADE)`,
      )
      const before = await serverCatalog(kind, database)
      Object.assign(resources.kid.fields, { code: 'ref(dad)', note: '?int' })
      await expect(migrate(database, resources)).rejects.toThrow('The database refused')
      expect(await serverCatalog(kind, database)).toEqual(before)
    })
  })
})
