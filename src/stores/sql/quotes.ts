/** A name, as standard SQL writes it. */
export const doubleQuoted = (name: string) => `"${name.replaceAll('"', '""')}"`

/** A text, as standard SQL writes it. */
export const singleQuoted = (text: string) => `'${text.replaceAll("'", "''")}'`

/** A name, as MySQL writes it. */
export const backquoted = (name: string) => `\`${name.replaceAll('`', '``')}\``
