# docker build -t m32c-gdbserver .                                 the emulator
# docker build -t m32c-gdbserver:toolchain --target toolchain .    with m32c-elf-gdb and the compiler too

# Any image with Node 20 or later and a user named node. The toolchain target needs Debian 12.
ARG BASE_IMAGE=node:20-bookworm-slim

FROM ${BASE_IMAGE} AS package-build
WORKDIR /source
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# The image holds what the npm package holds, and its production dependencies at their locked versions.
RUN npm pack && tar -xf m32c-gdbserver-*.tgz -C / \
    && cp package-lock.json /package && cd /package \
    && npm ci --omit=dev --ignore-scripts --prefer-offline --no-audit --no-fund

FROM ${BASE_IMAGE} AS server
COPY --from=package-build /package /opt/m32c-gdbserver
RUN ln -s /opt/m32c-gdbserver/dist/cli.js /usr/local/bin/m32c-gdbserver && install -d -o node -g node /work
USER node
WORKDIR /work
# The default for --host. As an argument, it would be lost to `docker run IMAGE app.elf`.
ENV M32C_HOST=0.0.0.0
EXPOSE 3333 3334
# Not the GDB port, where a connection would halt the chip.
HEALTHCHECK --interval=5s --timeout=5s --start-period=10s \
    CMD ["node", "-e", "http.get(`http://127.0.0.1:${process.env.M32C_HEALTH_PORT || 3334}/health`, (reply) => process.exit(reply.statusCode === 200 ? 0 : 1))"]
ENTRYPOINT ["m32c-gdbserver"]

# Nothing but the script goes in, so this slow stage stays cached while the emulator changes.
FROM ${BASE_IMAGE} AS toolchain-build
COPY scripts/toolchain.sh /usr/local/bin/
RUN apt-get update && apt-get install -y --no-install-recommends $(toolchain.sh packages)
RUN toolchain.sh gdb /opt/m32c-elf
RUN toolchain.sh all /opt/m32c-elf
RUN cd /opt/m32c-elf && rm -rf include lib/*.a share/info share/man

FROM server AS toolchain
USER root
RUN apt-get update && apt-get install -y --no-install-recommends make libexpat1 libmpc3 libtinfo6 \
    && rm -rf /var/lib/apt/lists/*
COPY --from=toolchain-build /opt/m32c-elf /opt/m32c-elf
ENV PATH=/opt/m32c-elf/bin:$PATH
USER node

# The last stage is the default target.
FROM server
