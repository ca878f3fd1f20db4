import {
  bool,
  dict,
  email,
  float,
  int,
  listOf,
  oneOf,
  optional,
  refine,
  string,
  struct,
  url,
  withDefault,
} from 'kairos-rest/schema'

const pool = refine(
  struct({ min: int({ min: 0 }), max: int({ min: 1 }) }),
  ({ min, max }) => min <= max || 'The pool needs a max that is at least its min.',
)

export default struct({
  server: struct({
    host: withDefault(string(), '127.0.0.1'),
    port: int({ min: 1, max: 65535 }),
    origins: listOf(url(), { description: 'The sites whose pages may call this server' }),
  }),
  database: struct({ url: string({ min: 1 }), pool }),
  log: struct({
    level: oneOf(['debug', 'info', 'warn', 'error']),
    sampleRate: withDefault(
      float({ min: 0, max: 1, description: 'The share of requests that are logged' }),
      1,
    ),
  }),
  mail: optional(struct({ from: email(), host: string(), password: string({ min: 8 }) })),
  features: dict(bool()),
})
