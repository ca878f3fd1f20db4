export { configTree } from './config-tree.ts'
export {
  ArrayNode,
  Configuration,
  IntegerNode,
  type PostValidationInterface,
  RootNode,
  ScalarNode,
  StringNode,
} from './nodes.ts'
export {
  AllowedValues,
  AllowedValues as AllowedValue,
  IsActivable,
  IsDisableable,
  IsType,
  REMOVE,
  type ValidationInterface,
} from './validations.ts'
