FROM node:20-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json ./
# The prebuilt SQLite binding needs a newer C library than this Debian has.
ENV npm_config_build_from_source=true
RUN npm ci --ignore-scripts && npm rebuild sqlite3
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts && node scripts/cache-code.js

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/artifacts artifacts
RUN mkdir /data && chown 1000:1000 /data
# This is the user `node`. Only by its number can Kubernetes tell that it is not root.
USER 1000:1000
ENV NODE_ENV=production CANONRY_HOST=0.0.0.0 CANONRY_PORT=3000 CANONRY_DATA=/data
# By default, each thread keeps the memory that it has freed to itself.
ENV MALLOC_ARENA_MAX=2
VOLUME /data
EXPOSE 3000
HEALTHCHECK --start-period=5m CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.CANONRY_PORT}/health`).then((r) => process.exit(r.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["node", "dist/bundle/main.js"]
CMD ["serve"]
