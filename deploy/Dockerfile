# From the checkout's root: docker build --file deploy/Dockerfile --tag dishflow .
FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
COPY python/requirements.txt /opt/tango/
# Temporal's native client reads the system's root certificates. Python is for the Tango adapters.
# hadolint ignore=DL3008
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates python3 python3-venv \
  && python3 -m venv /opt/tango \
  && /opt/tango/bin/pip install --no-cache-dir --requirement /opt/tango/requirements.txt \
  && rm -rf /var/lib/apt/lists/* \
  && install --directory --owner node /data
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY python/dishflow_tango python/dishflow_tango
ENV NODE_ENV=production DISHFLOW_STORE=/data/tables DISHFLOW_PYTHON=/opt/tango/bin/python
USER 1000:1000
ENTRYPOINT ["node", "dist/cli/main.js"]
CMD ["worker"]
