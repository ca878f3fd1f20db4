import { HttpError } from 'kairos-rest'

export default (api) => {
  // POST /books/3/publish
  api.resource('books').action('publish', ({ previous, key, db }) => {
    if (previous.status === 'published') throw new HttpError(409, 'This book is already published.')
    return db.resource('books').update(key, { status: 'published' })
  })
}
