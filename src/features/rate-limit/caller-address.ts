import { isIPv6 } from 'node:net'
import type { RequestEvent } from '../../pipeline/request-event.ts'

const MAX_LENGTH = 64
/** Some proxies add the client's port, which differs with each connection. */
const IPV4 = /^(?:::ffff:)?(\d+\.\d+\.\d+\.\d+)(?::\d+)?$/i
const BRACKETED = /^\[(.*)\](?::\d+)?$/

/** The first 64 bits of an IPv6 address. One customer has all the addresses that start with them. */
function networkOf(address: string): string {
  const [head = [], tail = []] = address.split('::').map((side) => side.split(':').filter(Boolean))
  const groups = [...head, ...Array(8 - head.length - tail.length).fill('0'), ...tail]
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16))
    .join(':')
}

/** What tells one caller without credentials from another. */
export function callerAddress(event: RequestEvent): string {
  const { connection, service } = event.exchange
  const { trustProxy } = service.model
  // Each trusted proxy adds one address at the end. Whatever stands before those, the client wrote.
  const forwarded = trustProxy > 0 ? event.header('x-forwarded-for')?.split(',') : undefined
  const given = forwarded?.at(-Math.min(trustProxy, forwarded.length)) ?? connection.address ?? ''
  const address = given.trim().slice(0, MAX_LENGTH).replace(BRACKETED, '$1')
  return IPV4.exec(address)?.[1] ?? (isIPv6(address) ? networkOf(address.replace(/%.*/, '')) : address)
}
