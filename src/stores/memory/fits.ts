import type { Resource } from '../../model/model.ts'
import type { Condition, Row } from '../query.ts'

export function rowFits(_resource: Resource, row: Row, where: Condition[]): boolean {
  return where.every((part) => 'field' in part && row[part.field] === part.value)
}
