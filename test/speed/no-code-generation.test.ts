import { expect, test } from 'vitest'
import { notes, project, serveIn } from '../node/support.ts'

const HOOKS = `import { before, HttpError } from 'kairos-rest'

export default (api) => {
  api.resource('notes').on('process_post', ({ input }) => { input.text += '!' }, before('save'))
  api.resource('notes').action('generate', () => {
    try {
      return { made: new Function('return true')() }
    } catch (error) {
      throw new HttpError(409, error.name)
    }
  })
}`

test('the command serves, with hooks, where Node generates no code from strings', async () => {
  const cwd = project({ ...notes, database: 'sqlite:notes.db' }, { 'hooks.js': HOOKS })
  const server = await serveIn(cwd, [], { NODE_OPTIONS: '--disallow-code-generation-from-strings' })

  expect((await server.post('/notes', { text: 'Hello' })).body).toEqual({ id: 1, text: 'Hello!' })
  expect((await server.post('/notes', { text: 7 })).body.errors).toMatchObject([{ pointer: '/text' }])
  expect((await server.get('/notes')).body.data).toEqual([{ id: 1, text: 'Hello!' }])
  expect((await server.get('/openapi.json')).status).toBe(200)
  expect((await server.post('/notes/1/generate')).body.detail).toBe('EvalError')
  expect((await server.stop()).code).toBe(0)
})
