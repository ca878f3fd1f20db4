// Each schema is written once, in words that every library in peers.js has.

const range = (length, make) => Array.from({ length }, (_, index) => make(index))

const profile = {
  name: 'Profile',
  schema: ({ struct, list, dict, string, bool, int }) =>
    struct({
      name: string(),
      isAdmin: bool(),
      age: int(),
      tags: list(string()),
      photos: dict(struct({ url: string(), width: int(), height: int() })),
    }),
  data: (seed) => ({
    name: `User ${seed}`,
    isAdmin: seed % 2 === 0,
    age: 20 + seed,
    tags: ['reader', 'writer', 'reviewer'],
    photos: {
      small: { url: `https://example.com/${seed}/small`, width: 100, height: 200 },
      large: { url: `https://example.com/${seed}/large`, width: 600, height: 1200 },
    },
  }),
  faults: [
    (data) => Object.assign(data, { age: 'old' }),
    (data) => delete data.name,
    (data) => data.tags.push(7),
    (data) => Object.assign(data.photos.large, { width: 1.5, height: null }),
    (data) => Object.assign(data, { nickname: 'Al' }),
  ],
}

const configuration = {
  name: 'Large configuration',
  schema({ struct, list, dict, string, bool, int, oneOf, optional }) {
    const port = int({ min: 1, max: 65535 })
    const service = struct({
      image: string({ min: 1, max: 200 }),
      replicas: int({ min: 0, max: 100 }),
      restart: oneOf(['always', 'on-failure', 'never']),
      command: optional(list(string())),
      ports: list(struct({ host: port, container: port, protocol: oneOf(['tcp', 'udp']) })),
      environment: dict(string()),
      health: optional(struct({ path: string(), seconds: int({ min: 1, max: 600 }), enabled: bool() })),
      resources: struct({ limits: struct({ cpu: int(), memory: int() }), burst: bool() }),
    })
    return struct({
      version: int(),
      name: string({ min: 1, max: 80 }),
      logging: struct({ level: oneOf(['debug', 'info', 'warn', 'error']), targets: list(string()) }),
      regions: list(struct({ name: string(), primary: bool(), services: dict(service) })),
    })
  },
  data(seed) {
    const service = (index) => ({
      image: `example/service-${index}:${seed}`,
      replicas: index,
      restart: index % 2 ? 'always' : 'on-failure',
      command: index % 3 ? ['node', 'main.js'] : undefined,
      ports: range(2, (port) => ({ host: 8000 + port, container: 80 + port, protocol: 'tcp' })),
      environment: Object.fromEntries(range(5, (key) => [`SETTING_${key}`, `value ${key}`])),
      health: index % 4 ? { path: '/health', seconds: 30, enabled: true } : undefined,
      resources: { limits: { cpu: 2, memory: 512 }, burst: false },
    })
    return {
      version: 3,
      name: `deployment-${seed}`,
      logging: { level: 'info', targets: ['stdout', 'file'] },
      regions: range(4, (region) => ({
        name: `region-${region}`,
        primary: region === 0,
        services: Object.fromEntries(range(10, (index) => [`service${index}`, service(index)])),
      })),
    }
  },
  faults: [
    (data) => Object.assign(data.logging, { level: 'loud' }),
    (data) => Object.assign(data.regions[3].services.service9.ports[1], { host: 70000 }),
    (data) => delete data.regions[1].services.service4.image,
    (data) => Object.assign(data.regions[2].services.service0, { replica: 2 }),
    (data) => data.regions.map(({ services }) => Object.assign(services.service5, { replicas: 'two' })),
  ],
}

/** Inputs come from `JSON.parse`, as they do in use. */
const parsed = (data) => JSON.parse(JSON.stringify(data))

export const workloads = [profile, configuration].map(({ name, schema, data, faults }) => ({
  name,
  schema,
  valid: range(10, (seed) => parsed(data(seed))),
  invalid: range(10, (seed) => {
    const input = data(seed)
    faults[seed % faults.length](input)
    return parsed(input)
  }),
}))
