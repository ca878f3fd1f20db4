/** Matched by their words, since the MySQL driver gives every failure of TLS the same code. */
const CERTIFICATE_ADVICE: readonly (readonly [RegExp, string])[] = [
  [
    /self.signed certificate|unable to (?:verify|get) .*certificate|certificate signature failure/i,
    "No authority that Kairos trusts has signed the server's certificate. Name the PEM file of its authority in the URL, with sslrootcert=FILE.",
  ],
  [
    /does not match certificate/i,
    "The server's certificate is for another host. Use the host name that it has, or check only its authority, with sslmode=verify-ca and sslrootcert=FILE.",
  ],
  [
    /certificate (?:has expired|is not yet valid)/i,
    "The server's certificate, or its authority's in sslrootcert, is not valid at this time. Renew it, or correct this machine's clock.",
  ],
  [
    /valid client certificate|alert (?:certificate required|unknown ca|bad certificate)/i,
    'The server asks for a client certificate that it trusts. Name its PEM files in the URL, with sslcert=FILE and sslkey=FILE.',
  ],
]

/** The way on after a failure to connect, given the driver's message. */
export function connectAdvice(message: string): string {
  return (
    CERTIFICATE_ADVICE.find(([pattern]) => pattern.test(message))?.[1] ??
    'Check that the server runs, that the database exists, and that the URL is right.'
  )
}
