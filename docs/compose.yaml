# Canonry on PostgreSQL. See operating.md.
name: canonry

services:
  canonry:
    build: ..
    environment:
      CANONRY_DATABASE: postgres://canonry@postgres/canonry
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
      CANONRY_ADMIN_TOKEN: ${CANONRY_ADMIN_TOKEN:?Set CANONRY_ADMIN_TOKEN}
    ports:
      - 127.0.0.1:3000:3000
    # For the signing key.
    volumes:
      - data:/data
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped
    stop_grace_period: 1m

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: canonry
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    healthcheck:
      # While it initializes, the image runs a server that listens only on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, canonry]
      interval: 2s
      retries: 30
    volumes:
      - database:/var/lib/postgresql/data
    restart: unless-stopped

volumes:
  data:
  database:
