// The data of the HTTP benchmarks: Chinook's tracks, in tables that Kairos makes and every peer gets a copy of.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Database from 'better-sqlite3'
import { importRows } from '../support/rows.js'

const API_FILE = `database: sqlite:music.db
resources:
  albums:
    fields: { title: string(1..160) }
  genres:
    fields: { name: string(1..120) }
  mediaTypes:
    fields: { name: string(1..120) }
  tracks:
    fields:
      name: string(1..200)
      albumId: ?ref(albums)
      mediaTypeId: ref(mediaTypes)
      genreId: ?ref(genres)
      composer: ?string(..220)
      milliseconds: int(0..)
      bytes: ?int(0..)
      unitPrice: decimal(10,2)
`

const QUERIES = {
  albums: 'select AlbumId id, Title title from Album order by 1',
  genres: 'select GenreId id, Name name from Genre order by 1',
  mediaTypes: 'select MediaTypeId id, Name name from MediaType order by 1',
  tracks: `select TrackId id, Name name, AlbumId albumId, MediaTypeId mediaTypeId, GenreId genreId, Composer composer,
    Milliseconds milliseconds, Bytes bytes, printf('%.2f', UnitPrice) unitPrice from Track order by 1`,
}

function readChinook(file) {
  const database = new Database(file, { readonly: true })
  const tables = Object.entries(QUERIES).map(([name, sql]) => [name, database.prepare(sql).all()])
  database.close()
  return Object.fromEntries(tables)
}

const numbered = (length, row) => Array.from({ length }, (_, index) => ({ id: index + 1, ...row(index) }))

const madeUp = () => ({
  albums: numbered(347, (n) => ({ title: `Album ${n}` })),
  genres: numbered(25, (n) => ({ name: `Genre ${n}` })),
  mediaTypes: numbered(5, (n) => ({ name: `Medium ${n}` })),
  tracks: numbered(3503, (n) => ({
    name: `Track number ${n}`,
    albumId: 1 + (n % 347),
    mediaTypeId: 1 + (n % 5),
    genreId: 1 + (n % 25),
    composer: n % 4 === 0 ? null : `The composers of track ${n}`,
    milliseconds: 200_000 + n * 37,
    bytes: 6_000_000 + n * 1231,
    unitPrice: '0.99',
  })),
})

const chinook = join(process.env.KAIROS_CORPUS ?? '', 'chinook/chinook.sqlite')
const hasChinook = existsSync(chinook)

export const catalog = hasChinook ? readChinook(chinook) : madeUp()
export const origin = hasChinook
  ? "Chinook's tracks"
  : 'Made-up tracks, since KAIROS_CORPUS has no chinook/chinook.sqlite'

/** The track with this key in a table of any size, where the catalog repeats. */
export const track = (id) => ({ ...catalog.tracks[(id - 1) % catalog.tracks.length], id })

/** Makes a folder with the API file, and fills its database, or the one at `url`. */
export function fill(folder, { tracks = catalog.tracks.length, url } = {}) {
  mkdirSync(folder)
  writeFileSync(join(folder, 'kairos.yaml'), url ? API_FILE.replace('sqlite:music.db', () => url) : API_FILE)
  for (const [name, rows] of Object.entries(catalog)) {
    if (name === 'tracks') importRows(folder, name, tracks, (index) => track(index + 1))
    else importRows(folder, name, rows.length, (index) => rows[index])
  }
  return folder
}
