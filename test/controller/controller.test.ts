import {
  ApiController,
  Event,
  EventDispatcher,
  HttpError,
  ProcessEvent,
  ResponseEvent,
  ResponseHydratorListener,
  withExecution,
} from 'kairos-rest/controller'
import { describe, expect, test } from 'vitest'
import { recordingLogger } from '../support/logger.ts'

const request = new Request('http://localhost/books', { method: 'DELETE' })
const fail = (error) => () => {
  throw error
}

describe('EventDispatcher', () => {
  test('calls higher priorities first, and ties in the order of adding', async () => {
    const calls = []
    const dispatcher = new EventDispatcher()
    const priorities = { a: undefined, b: 5, c: 0, d: -Infinity, e: Infinity, f: 5 }
    for (const [name, priority] of Object.entries(priorities)) {
      dispatcher.addListener('tick', () => calls.push(name), priority)
    }
    await dispatcher.dispatch('tick', new Event())
    expect(calls.join('')).toBe('ebfacd')
  })

  test('gives a function or an object the event, its name and the dispatcher', async () => {
    const dispatcher = new EventDispatcher()
    const event = new Event()
    const object = {
      calls: [],
      handle(...args) {
        this.calls.push(args)
      },
    }
    dispatcher.addListener('tick', object).addListener('tick', (...args) => object.calls.push(args))
    expect(await dispatcher.dispatch('tick', event)).toBe(event)
    expect(object.calls).toEqual([
      [event, 'tick', dispatcher],
      [event, 'tick', dispatcher],
    ])
  })

  test('waits for a listener, and stops only when told to', async () => {
    const calls = []
    const dispatcher = new EventDispatcher()
    dispatcher.addListener('tick', () => new Promise(setImmediate).then(() => calls.push('slow')))
    dispatcher.addListener('tick', () => false)
    dispatcher.addListener('tick', (event) => calls.push('stop') && event.stopPropagation())
    dispatcher.addListener('tick', () => calls.push('late'))
    await dispatcher.dispatch('tick', new Event())
    expect(calls).toEqual(['slow', 'stop'])
  })

  test('a change of listeners counts from the next dispatch', async () => {
    const calls = []
    const dispatcher = new EventDispatcher()
    const once = () => calls.push('once') && dispatcher.removeListener('tick', once)
    dispatcher.addListener('tick', once).addListener('tick', () => calls.push('always'))
    await dispatcher.dispatch('tick', new Event())
    await dispatcher.dispatch('tick', new Event())
    expect(calls).toEqual(['once', 'always', 'always'])
  })

  test('refuses what is no listener or no priority', () => {
    expect(() => new EventDispatcher().addListener('tick', {})).toThrow('handle method')
    expect(() => new EventDispatcher().addListener('tick', () => {}, 'save')).toThrow('must be a number')
  })
})

test.each([new ProcessEvent(request), new ResponseEvent()])('%o holds parameters', (event) => {
  event.setParameter('__proto__', 1).setParameter('empty', undefined)
  expect([event.hasParameter('empty'), event.hasParameter('toString')]).toEqual([true, false])
  expect(Object.keys(event.getParameters())).toEqual(['__proto__', 'empty'])
  event.setParameters({ page: 2 })
  expect(event.getParameters()).toEqual({ page: 2 })
  expect(event.getParameter('page')).toBe(2)
})

describe('ApiController', () => {
  const wired = (process = 'process_', response = 'response_') =>
    new EventDispatcher()
      .addListener(`${process}gets`, (event) => event.setResponse(event.getRequest().method))
      .addListener(`${response}gets`, (event) => event.setResponse(`<${event.getResponse()}>`))

  test('runs both phases, and logs each at debug level', async () => {
    const logger = recordingLogger()
    expect(await new ApiController(wired(), logger).execute(request, 'gets')).toBe('<DELETE>')
    expect(logger.lines).toMatchObject([
      { level: 'debug', method: 'DELETE', event: 'process_gets', controller: 'ApiController' },
      { level: 'debug', event: 'response_gets' },
    ])
  })

  test('takes other prefixes', async () => {
    const controller = new ApiController(wired('in.', 'out.'), recordingLogger(), 'in.', 'out.')
    expect(await controller.execute(request, 'gets')).toBe('<DELETE>')
  })

  test.each([
    ['an error', fail(new Error('broken'))],
    ['a rejection', () => Promise.reject(new Error('broken'))],
    ['thrown text', fail('broken')],
  ])('%s in the process phase is logged, and reaches the response phase', async (_, listener) => {
    const logger = recordingLogger()
    const dispatcher = wired().addListener('process_gets', listener, 1)
    expect(await new ApiController(dispatcher, logger).execute(request, 'gets')).toBe('<Error: broken>')
    expect(logger.lines.filter((line) => line.level === 'error')).toMatchObject([
      { err: { message: 'broken' } },
    ])
  })

  test('an error in the response phase reaches the caller', async () => {
    const dispatcher = wired().addListener('response_gets', fail(new Error('late')))
    await expect(new ApiController(dispatcher).execute(request, 'gets')).rejects.toThrow('late')
  })

  test('a subclass commits or rolls back around the process phase', async () => {
    const steps = []
    class Transactional extends ApiController {
      aroundProcess(_event, run) {
        return run().then(
          () => steps.push('commit'),
          (error) => steps.push('roll back') && Promise.reject(error),
        )
      }
      async execute(request, baseName) {
        steps.push(baseName)
        return super.execute(request, baseName)
      }
    }
    const refusal = new HttpError(409, 'Sold out')
    const controller = new Transactional(wired().addListener('process_post', fail(refusal)))
    await controller.execute(request, 'gets')
    expect(await controller.execute(request, 'post')).toBe(refusal)
    expect(steps).toEqual(['gets', 'commit', 'post', 'roll back'])
  })

  test('the mixin keeps the constructor and the methods of its base', async () => {
    class Framework {
      constructor(name, dispatcher) {
        Object.assign(this, { name, dispatcher, logger: recordingLogger() })
      }
      greet() {
        return this.name
      }
    }
    const controller = new (withExecution(Framework))('mine', wired())
    expect(controller).toBeInstanceOf(Framework)
    expect([controller.greet(), await controller.execute(request, 'gets')]).toEqual(['mine', '<DELETE>'])
  })

  test('the hydrator makes a parameter the response, unless there is one', async () => {
    const dispatcher = new EventDispatcher()
      .addListener('process_get', (event) => event.setParameters({ data: 0, other: 1 }))
      .addListener('process_get', new ResponseHydratorListener())
      .addListener('process_get', new ResponseHydratorListener('other'))
      .addListener('process_put', (event) => event.setParameter('other', 1))
      .addListener('process_put', new ResponseHydratorListener('other'))
    const controller = new ApiController(dispatcher)
    expect([await controller.execute(request, 'get'), await controller.execute(request, 'put')]).toEqual([
      0, 1,
    ])
  })
})

test('an HttpError takes its code from its status, and refuses a status that is no error', () => {
  expect(new HttpError(404)).toMatchObject({ status: 404, code: 'not_found', message: 'Not Found' })
  expect(() => new HttpError(200, 'Fine')).toThrow('400 to 599')
})
