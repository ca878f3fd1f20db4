// Runs before each test file of `npm run test:no-eval`.
import { compileFunction } from 'node:vm'
import Ajv from 'ajv/dist/core.js'
import { expect } from 'vitest'

expect(() => new Function('')).toThrow(EvalError)

// Ajv judges much of what Kairos emits, and cannot work without `new Function`. It alone gets one, through
// `node:vm`, which the flag does not cover. These calls are synchronous and run nothing of Kairos.
function FunctionForAjv(...parts) {
  return compileFunction(parts.pop(), parts)
}

for (const name of ['compile', 'getSchema', 'addSchema']) {
  const method = Ajv.prototype[name]
  Ajv.prototype[name] = function (...args) {
    const { Function: original } = globalThis
    Object.assign(globalThis, { Function: FunctionForAjv })
    try {
      return method.apply(this, args)
    } finally {
      Object.assign(globalThis, { Function: original })
    }
  }
}
