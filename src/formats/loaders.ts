import type { Limits } from './document.ts'
import { FormatError } from './error.ts'
import { fileName, readBytes } from './file.ts'
import { readJsonDocument } from './json/read.ts'
import { decodeText, withoutMark } from './text.ts'
import { readTomlDocument } from './toml/read.ts'
import { plainXml } from './xml/data.ts'
import { decodeXml } from './xml/decode.ts'
import { parseXml } from './xml/parse.ts'
import { readYaml, readYamlDocuments } from './yaml/read.ts'

/** Reads one format. A new format extends this class and writes `load`. */
export abstract class Loader {
  protected readonly limits: Limits

  constructor(limits: Limits = {}) {
    this.limits = limits
  }

  /** The data that a text holds. */
  abstract load(text: string): unknown

  /** The data that a file holds. A `FormatError` then names the file. */
  loadFromFile(path: string | URL): unknown {
    try {
      return this.load(this.decode(readBytes(path, this.limits)))
    } catch (error) {
      if (!(error instanceof FormatError)) throw error
      throw new FormatError(error.reason, { ...error, file: fileName(path) })
    }
  }

  /** The text of a file's bytes: UTF-8 or UTF-16, with or without a byte-order mark. */
  protected decode(bytes: Uint8Array): string {
    return decodeText(bytes)
  }
}

/** Reads JSON, with comments and trailing commas. */
export class JsonLoader extends Loader {
  load(text: string): unknown {
    return readJsonDocument(withoutMark(text), this.limits).data
  }
}

/** Reads YAML 1.2, with merge keys. */
export class YamlLoader extends Loader {
  load(text: string): unknown {
    return readYaml(withoutMark(text), this.limits)
  }

  /** The data of each document, where `load` takes only one. */
  loadAll(text: string): unknown[] {
    return readYamlDocuments(withoutMark(text), this.limits).map(({ data }) => data)
  }
}

/** Reads TOML. Dates and times stay text. */
export class TomlLoader extends Loader {
  load(text: string): unknown {
    return readTomlDocument(withoutMark(text), this.limits).data
  }
}

/** Reads XML as maps of text. Attributes and child elements both become keys. */
export class XmlLoader extends Loader {
  load(text: string): unknown {
    return plainXml(parseXml(withoutMark(text), { ...this.limits, skipDoctype: true })).data
  }

  protected override decode(bytes: Uint8Array): string {
    return decodeXml(bytes)
  }
}
