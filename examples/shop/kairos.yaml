name: Shop
description: Products, and orders that never sell more than is in stock.
database: ${DATABASE_URL:-sqlite:shop.db}
hooks: ./hooks.ts

resources:
  products:
    key: sku
    fields:
      sku: pattern(/^[A-Z0-9-]+$/)
      name: string(1..80)
      cents: int(0..) -- The price of one
      stock: int(0..) = 0

  orders:
    timestamps: true
    fields:
      email: email
      lines[]+:
        sku: string
        quantity: int(1..)
      cents: int(0..) -- The total, at the prices of the day it was placed
      status: enum(placed|cancelled) = placed
    readOnly: [cents, status]
