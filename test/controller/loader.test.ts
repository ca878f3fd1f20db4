import {
  ApiController,
  EventDispatcher,
  ProcessEvent,
  ResponseHydratorListener,
} from 'kairos-rest/controller'
import { AbstractApiLoader } from 'kairos-rest/loader'
import { expect, test } from 'vitest'
import { recordingLogger } from '../support/logger.ts'

const request = new Request('http://localhost/')

class Numbers extends AbstractApiLoader {
  steps = []
  getQueryBuildingEvent(processEvent) {
    this.steps.push('event')
    return super.getQueryBuildingEvent(processEvent)
  }
  instantiateQueryBuilder(event) {
    this.steps.push('instantiate')
    event.setQuery({ from: 0 })
  }
  async configureQueryForCollection(event) {
    this.steps.push('configure')
    event.getQuery().from = 1
  }
  configureQueryForItem() {
    this.steps.push('configure')
  }
  async executeCollectionQuery(event) {
    this.steps.push('execute')
    return [0, 1, 2].filter((number) => number >= event.getQuery().from)
  }
  executeItemQuery(event) {
    this.steps.push('execute')
    return [0, 1, 2][event.getQuery().from]
  }
}

test.each([
  ['loadCollection', 'on_collection_query_building', [2]],
  ['loadItem', 'on_item_query_building', 2],
])('%s takes its steps in order, and listeners of %s change the query', async (method, name, expected) => {
  const dispatcher = new EventDispatcher()
  const logger = recordingLogger()
  const loader = new Numbers(dispatcher, logger)
  dispatcher.addListener('process_get', loader[method])
  dispatcher.addListener('process_get', new ResponseHydratorListener())
  dispatcher.addListener(name, (event) => {
    loader.steps.push(event.getProcessEvent().getRequest() === request && 'listener')
    event.setQuery({ from: 2 })
  })
  expect(await new ApiController(dispatcher).execute(request, 'get')).toEqual(expected)
  expect(loader.steps).toEqual(['event', 'instantiate', 'configure', 'listener', 'execute'])
  expect(logger.lines).toMatchObject([{ level: 'debug', event: name }])
})

test('a missing item is a 404, and an item that is 0 is not missing', async () => {
  const dispatcher = new EventDispatcher()
  const event = new ProcessEvent(request)
  await new Numbers(dispatcher).loadItem(event)
  expect(event.getParameter('data')).toBe(0)
  dispatcher.addListener('on_item_query_building', (building) => building.setQuery({ from: 9 }))
  await expect(new Numbers(dispatcher).loadItem(event)).rejects.toMatchObject({ status: 404 })
})

test('takes other names, and can let a missing item pass', async () => {
  const dispatcher = new EventDispatcher()
  for (const name of ['one', 'many']) dispatcher.addListener(name, (event) => event.setQuery({ from: 9 }))
  const options = { itemEvent: 'one', collectionEvent: 'many', storageKey: 'found', throwOnEmptyItem: false }
  const loader = new Numbers(dispatcher, recordingLogger(), options)
  const event = new ProcessEvent(request)
  await loader.loadCollection(event)
  expect(event.getParameters()).toEqual({ found: [] })
  await loader.loadItem(event)
  expect(event.getParameter('found')).toBeUndefined()
})
