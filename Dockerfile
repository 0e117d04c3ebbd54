ARG BASE_IMAGE=node:20-bookworm-slim

FROM ${BASE_IMAGE} AS toolchain-build
COPY scripts/toolchain.sh /usr/local/bin/
RUN apt-get update && apt-get install -y --no-install-recommends $(toolchain.sh packages)
RUN toolchain.sh gdb /opt/m32c-elf
RUN toolchain.sh all /opt/m32c-elf
