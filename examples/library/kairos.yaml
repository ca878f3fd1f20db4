name: Library
description: Books, the people who wrote them, and the shelves they stand on.
database: ${DATABASE_URL:-sqlite:library.db}
hooks: ./hooks.js

resources:
  authors:
    fields:
      name: string(1..120)
      born: ?date

  shelves:
    key: code
    fields:
      code: string(1..8)

  books:
    timestamps: true
    fields:
      title: string(1..200) -- As printed on the cover
      authorId: ref(authors)
      price: decimal(10,2)
      status: enum(draft|published) = draft
      tags: set<string>
    unique: [[title, authorId]]
    links:
      shelves: shelves
