export { ConfigError, type ConfigIssue } from './issue.ts'
export { type Frozen, type LoadConfigOptions, loadConfig } from './load-config.ts'
