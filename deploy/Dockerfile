# From the root of a checkout:  docker build -f deploy/Dockerfile -t diabat .
ARG BASE=node:22-bookworm-slim

FROM ${BASE} AS build
WORKDIR /src
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM ${BASE}
# The compiler is for native kernels. Without it diabat runs as WebAssembly, with the same results.
RUN apt-get update \
  && apt-get install -y --no-install-recommends gcc libc6-dev \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/diabat
COPY --from=build /src/package.json /src/LICENSE ./
COPY --from=build /src/node_modules node_modules
COPY --from=build /src/dist dist
COPY --from=build /src/proto/diabat.proto proto/
COPY --from=build /src/examples examples
RUN ln -s /opt/diabat/dist/bundle/main.js /usr/local/bin/diabat && install -d -o 1000 -g 1000 /data
USER 1000:1000
WORKDIR /data
ENTRYPOINT ["diabat"]
