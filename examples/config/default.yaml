# What holds everywhere, unless a later file says otherwise.
server:
  port: ${PORT:-8080}
  origins: [http://localhost:5173]

database:
  url: postgres://localhost/shop
  pool: { min: 1, max: 5 }

log:
  level: debug

features:
  newCheckout: true
  giftCards: false
