export const STARTER = `name: Library
database: \${DATABASE_URL:-sqlite:library.db} # or postgres://…, mysql://…, memory

# Each resource gets a table, a generated id, and paths such as /books and /books/1.
resources:
  authors:
    fields:
      name: string(1..120)
      born: ?date # "?" makes a field optional

  books:
    timestamps: true # adds createdAt and updatedAt
    fields:
      title: string(1..200) -- As printed on the cover
      authorId: ref(authors)
      price: ?decimal(10,2)
      status: enum(draft|published) = draft
      tags: set<string>
`
