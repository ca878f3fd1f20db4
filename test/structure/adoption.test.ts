import { describe, expect, test } from 'vitest'
import { describeDatabase } from '../../src/migration/describe/describe.ts'
import { databases, freshDatabase, runSql } from '../support/databases.ts'
import { migrate, read, snapshot, start } from './support.ts'

describe.each(databases)('tables that others made, on %s', (kind) => {
  test('they migrate, and keep what the file does not speak of', async () => {
    const database = await freshDatabase(kind)
    const counter = { sqlite: 'integer', postgres: 'serial', mysql: 'int unsigned AUTO_INCREMENT' }[kind]
    await runSql(
      database,
      `CREATE TABLE people (id ${counter} PRIMARY KEY, name varchar(4) NOT NULL, age int NOT NULL CHECK (age >= 0), secret int DEFAULT 7)`,
      'CREATE INDEX by_age ON people (age)',
      "INSERT INTO people (name, age) VALUES ('Ada', 36)",
    )
    const { resources } = (await describeDatabase(database)).definition
    expect((await migrate(database, resources, { dryRun: true })).steps).toEqual([
      'create table _kairos_idempotency',
    ])

    const next = {
      people: { fields: { name: 'string(..40)', age: '?int' } },
      pets: { fields: { ownerId: 'ref(people)' } },
    }
    await migrate(database, next, { allowDataLoss: true })
    await start(database, next, async ({ add }) => {
      await add('people', { name: 'Wilhelmina' })
      await expect(add('people', { name: 'Bo', age: -1 })).rejects.toMatchObject({ kind: 'invalid' })
      await expect(add('pets', { ownerId: 9 })).rejects.toMatchObject({ kind: 'missing_ref' })
    })
    const people = (await snapshot(database)).find(({ name }) => name === 'people')
    expect(people.indexes.map(({ name }) => name)).toEqual(['by_age'])
    expect(people.rows).toEqual([
      { id: 1, name: 'Ada', age: 36, secret: 7 },
      { id: 2, name: 'Wilhelmina', age: null, secret: 7 },
    ])
    expect((await migrate(database, next)).steps).toEqual([])
  })

  test('a table that one of them points to is not dropped', async () => {
    const database = await freshDatabase(kind)
    await migrate(database, { books: { fields: { title: 'string' } } })
    await runSql(database, 'CREATE TABLE loans (book bigint, FOREIGN KEY (book) REFERENCES books (id))')
    await expect(migrate(database, {}, { allowDataLoss: true })).rejects.toThrow(
      'the table loans points to it',
    )
  })
})

test('a rebuilt SQLite table keeps its triggers, views, collations and computed columns', async () => {
  const database = await freshDatabase('sqlite')
  await runSql(
    database,
    `CREATE TABLE [Notes] ( -- a comment, with (brackets
      id integer CONSTRAINT "the key" PRIMARY KEY AUTOINCREMENT,
      \`Tag, (x)\` varchar(3) NOT NULL ON CONFLICT FAIL COLLATE NOCASE DEFAULT 'a,)' UNIQUE /* ) */,
      parent int REFERENCES notes ON DELETE SET NULL NOT DEFERRABLE NOT NULL DEFAULT -1,
      twice int GENERATED ALWAYS AS (id * 2) NOT NULL,
      CHECK (parent <> 5))`,
    'CREATE TABLE audit (id int)',
    'CREATE TRIGGER noted AFTER INSERT ON notes BEGIN INSERT INTO audit VALUES (new.id); END',
    'CREATE VIEW doubled AS SELECT twice FROM notes',
    "INSERT INTO notes VALUES (1, 'a', 1), (2, 'b', 1)",
    'PRAGMA foreign_keys = off',
    'DELETE FROM notes',
  )
  const resources = {
    notes: { fields: { 'tag, (x)': '?string', parent: '?ref(notes)' }, onDelete: { parent: 'cascade' } },
  }
  await start(database, resources, async ({ add, remove }) => {
    await add('notes', { 'tag, (x)': 'long' }, { parent: 3 }, { id: 5 })
    await expect(add('notes', { 'tag, (x)': 'LONG' })).rejects.toMatchObject({ kind: 'duplicate' })
    await expect(add('notes', { parent: 5 })).rejects.toMatchObject({ kind: 'invalid' })
    await remove('notes', 'id', 3)
  })
  expect(await read(database, resources, 'notes')).toMatchObject([{ id: 5 }])
  expect(await runSql(database, 'SELECT * FROM doubled')).toEqual([{ twice: 10 }])
  expect((await runSql(database, 'SELECT id FROM audit')).map(({ id }) => id)).toEqual([1, 2, 3, 4, 5])
})
