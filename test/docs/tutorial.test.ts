import { beforeEach, describe, expect, test } from 'vitest'
import { freshDatabase, runSql, serverKinds, servers, withMysqlAccount } from '../support/databases.ts'
import { fencesOf, runFences } from './run-page.ts'

describe.for(serverKinds)('on %s', (kind) => {
  beforeEach(({ skip }) => skip(!servers.includes(kind)))

  test('the tutorial does what it says', async () => {
    const database = await freshDatabase(kind)
    const url = kind === 'mysql' ? await withMysqlAccount(database) : database
    const onServer = (code) => code.replace(/^\$ kairos serve$/gm, () => `$ kairos serve --database '${url}'`)
    await runFences(fencesOf('docs/tutorial.md').map((fence) => ({ ...fence, code: onServer(fence.code) })))
    expect(await runSql(database, 'select title, status, copies from books order by id')).toEqual([
      { title: 'Frankenstein', status: 'published', copies: 1 },
      { title: 'The Last Man', status: 'published', copies: 1 },
    ])
  })
})
