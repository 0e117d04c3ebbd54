#!/bin/bash
# Makes a stand-in for node:20-bookworm-slim from Debian's packages and this machine's Node, for
# checking the Dockerfile where there is no image registry. It needs root, debootstrap and buildah.
set -euo pipefail

# The official image has Node and npm under /usr/local, and a user named node.
add_node() {
  local rootfs=$1 npm
  npm=$(dirname "$(dirname "$(realpath "$(command -v npm)")")")
  install "$(command -v node)" "$rootfs/usr/local/bin/node"
  mkdir -p "$rootfs/usr/local/lib/node_modules"
  cp -rL "$npm" "$rootfs/usr/local/lib/node_modules/npm"
  ln -s ../lib/node_modules/npm/bin/npm-cli.js "$rootfs/usr/local/bin/npm"
  chroot "$rootfs" useradd --uid 1000 --user-group --create-home --shell /bin/bash node
}

# Lets apt and npm in the image reach their packages the way they do on this machine.
add_mirror_settings() {
  local rootfs=$1
  apt-config dump Acquire::Check-Valid-Until Acquire::Check-Date Acquire::http \
    >"$rootfs/etc/apt/apt.conf.d/99local"
  mkdir -p "$rootfs/usr/local/etc"
  echo "registry=$(npm config get registry)" >"$rootfs/usr/local/etc/npmrc"
  if [[ -f ${NODE_EXTRA_CA_CERTS:-} ]]; then
    cp "$NODE_EXTRA_CA_CERTS" "$rootfs/usr/local/etc/ca.crt"
    echo cafile=/usr/local/etc/ca.crt >>"$rootfs/usr/local/etc/npmrc"
  fi
}

commit() {
  local rootfs=$1 name=$2 container
  rm -rf "$rootfs"/var/cache/apt/archives/*.deb "$rootfs"/var/lib/apt/lists/* "$rootfs"/usr/share/{doc,locale}/*
  container=$(buildah from scratch)
  buildah add --quiet "$container" "$rootfs" /
  buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container"
  buildah commit --quiet --rm "$container" "$name"
}

name=${1:?usage: scripts/check-container-base.sh IMAGE_NAME}
rootfs=$(mktemp -d)
trap 'rm -rf --one-file-system "$rootfs"' EXIT
chmod 755 "$rootfs"
debootstrap --variant=minbase bookworm "$rootfs" >/dev/null
add_node "$rootfs"
add_mirror_settings "$rootfs"
commit "$rootfs" "$name"
