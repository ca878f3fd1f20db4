import { decodeText } from '../text.ts'

const DECLARED = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/

/** The text of XML bytes. A byte-order mark decides, then the given `charset`, then the declaration. */
export function decodeXml(bytes: Uint8Array, charset?: string): string {
  const declared = DECLARED.exec(Buffer.from(bytes.subarray(0, 200)).toString('latin1'))?.[1]
  // A declaration that is readable as single bytes cannot be in UTF-16, whatever encoding it names.
  return decodeText(bytes, charset ?? (/^utf-?16/i.test(declared ?? '') ? undefined : declared))
}
