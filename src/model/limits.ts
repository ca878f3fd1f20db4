export const DEFAULT_LIMITS = {
  /** Bytes of a request body. */
  bodyBytes: 8 * 1024 * 1024,
  /** Keys and values in a request body. */
  bodyValues: 1_000_000,
  /** Rows in one POST. */
  postRows: 10_000,
  /** The highest `limit` of a list. */
  pageRows: 1000,
  /** Values in one `in` or `nin`. */
  inValues: 1000,
  includeDepth: 3,
  /** Rows included in one answer. */
  includedRows: 10_000,
  /** Nesting of a document. */
  depth: 100,
  /** Nodes of a YAML document once its aliases expand. */
  nodes: 5_000_000,
  /** A whole request, its queries included. */
  requestSeconds: 30,
  /** Writes that wait for their turn. */
  queuedWrites: 1000,
  /** Of one list or row that is read from a `source`, all its pages together. */
  sourceRows: 10_000,
  sourceBytes: 16 * 1024 * 1024,
  sourceSeconds: 10,
}

export type Limits = Readonly<typeof DEFAULT_LIMITS>
