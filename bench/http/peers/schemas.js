// The route schemas of both Fastify servers. They check requests, and make Fastify's serialiser for answers.
const id = { type: 'integer' }

const fields = {
  name: { type: 'string', minLength: 1, maxLength: 200 },
  albumId: { ...id, nullable: true },
  mediaTypeId: id,
  genreId: { ...id, nullable: true },
  composer: { type: 'string', maxLength: 220, nullable: true },
  milliseconds: { type: 'integer', minimum: 0 },
  bytes: { type: 'integer', minimum: 0, nullable: true },
  unitPrice: { type: 'string', pattern: '^-?\\d{1,8}(\\.\\d{1,2})?$' },
}

const track = { type: 'object', properties: { id, ...fields } }

export const item = { params: { type: 'object', properties: { id } }, response: { 200: track } }

export const list = {
  querystring: {
    type: 'object',
    required: ['genreId'],
    properties: { genreId: id, limit: { type: 'integer', minimum: 1, maximum: 1000, default: 50 } },
  },
  response: { 200: { type: 'object', properties: { data: { type: 'array', items: track } } } },
}

export const create = {
  body: {
    type: 'object',
    required: ['name', 'mediaTypeId', 'milliseconds', 'unitPrice'],
    additionalProperties: false,
    properties: fields,
  },
  response: { 201: track },
}
