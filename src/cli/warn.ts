import { printable } from '../config/issue.ts'

export function warn(message: string): void {
  console.error(`Warning: ${printable(message)}`)
}
