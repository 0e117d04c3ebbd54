#!/bin/bash
# Builds the Dockerfile's targets with buildah, and uses each image as a user would. It needs root and
# gdb, but no Docker engine and no image registry. See docs/containers.md.
#
# Usage: scripts/check-container.sh [default] [toolchain]      (both, if neither is named)
set -euo pipefail
cd "$(dirname "$0")/.."

# Only Docker's image format has a health check.
export STORAGE_DRIVER=vfs BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker
readonly LOCAL_BASE=localhost/m32c-check-base
readonly EXAMPLES=/opt/m32c-gdbserver/examples
readonly STARTUP_LIMIT_S=60
# Docker kills a container that takes longer than this to stop.
readonly STOP_LIMIT_S=10

scratch=$(mktemp -d)
container='' keeper='' server=''

clean_up() {
  if [[ $keeper ]]; then kill -KILL "$keeper" 2>/dev/null || true; fi
  if [[ $container ]]; then buildah rm "$container" >/dev/null; fi
  container='' keeper=''
}
trap 'clean_up; rm -rf "$scratch"' EXIT

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# expect CLAIM PATTERN COMMAND...: the command must succeed, and print something that matches.
expect() {
  local output
  output=$("${@:3}" 2>&1 </dev/null) || fail "$1: status $?"$'\n'"$output"
  [[ $output =~ $2 ]] || fail "$1: no /$2/ in"$'\n'"$output"
  echo "ok: $1"
}

# wait_until SECONDS COMMAND...
wait_until() {
  local deadline=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.02
  done
}

setting() { buildah inspect --format "{{with .Docker.Config}}$1{{end}}" "$container"; }
setting_list() { setting "{{range .$1}}{{println .}}{{end}}" | sed '/^$/d'; }

# `buildah run` ignores the entry point and, in a chroot, makes no PID namespace. So `inside` does what
# an engine would: it runs a command as PID 1, with the image's own user, environment and folder.
open_container() {
  local rootfs user_id group_id environment
  container=$(buildah from --pull-never "$1")
  rootfs=$(buildah mount "$container")
  work=$rootfs$(setting '{{.WorkingDir}}')
  IFS=: read -r _ _ user_id group_id _ < <(grep "^$(setting '{{.User}}'):" "$rootfs/etc/passwd")
  mapfile -t environment < <(setting_list Env)
  mapfile -t entrypoint < <(setting_list Entrypoint)
  mapfile -t health_check < <(setting_list Healthcheck.Test | tail -n +2)
  enter=(env -i "${environment[@]}" unshare --pid --kill-child --mount-proc --root="$rootfs"
    --wd="$(setting '{{.WorkingDir}}')" --setuid="$user_id" --setgid="$group_id")
}
inside() { "${enter[@]}" "$@"; }
image() { inside "${entrypoint[@]}" "$@"; }

# start LOG_PATTERN ARGUMENT...: runs the image in the background until its output matches.
start() {
  "${enter[@]}" "${entrypoint[@]}" "${@:2}" >"$scratch/log" 2>&1 </dev/null &
  keeper=$!
  wait_until $STARTUP_LIMIT_S grep -qs "$1" "$scratch/log" || fail "no '$1' in: $(cat "$scratch/log")"
  server=$(pgrep -P "$keeper")
  expect "it is PID 1" '[[:space:]]1$' grep NSpid "/proc/$server/status"
}

has_ended() { [[ ! -e /proc/$server ]]; }

# stop STATUS
stop() {
  local status=0 began_us=${EPOCHREALTIME//[.,]/}
  kill -TERM "$server"
  wait_until $STOP_LIMIT_S has_ended || fail "SIGTERM did not end it"
  wait "$keeper" || status=$?
  keeper=''
  ((status == $1)) || fail "SIGTERM ended it with status $status: $(cat "$scratch/log")"
  echo "ok: SIGTERM ends it with status $status, in $(((${EPOCHREALTIME//[.,]/} - began_us) / 1000)) ms"
}

logged_port() { sed -nE "s|.*$1.*:([0-9]+).*|\1|p" "$scratch/log"; }
is_healthy() { inside env M32C_HEALTH_PORT="$1" "${health_check[@]}"; }

check_contents() {
  expect "the user is not root" '^[1-9]' inside id -u
  expect "both ports are exposed" '3333/tcp.*3334/tcp' setting '{{.ExposedPorts}}'
  expect "there are no development dependencies" '^$' \
    inside find /opt/m32c-gdbserver/node_modules -maxdepth 1 '(' -name typescript -o -name jest -o -name esbuild ')'
}

check_headless() {
  expect "IMAGE run app.elf" ready image run app.elf --expect ready --for 1s
  expect "IMAGE test scenarios/" '' image test fan-controller/scenarios/ --junit report.xml
  expect "its report is written" 'tests="[1-9][0-9]*" failures="0"' cat "$work/report.xml"
}

# check_serving GDB_COMMAND...
check_serving() {
  local gdb_port ws_port
  start 'Panel on' app.elf --run --port 0 --ws-port 0
  gdb_port=$(logged_port 'Listening for GDB on') ws_port=$(logged_port 'Pins on')
  expect "IMAGE app.elf listens on all interfaces" 'GDB on 0\.0\.0\.0:.*ws://0\.0\.0\.0:' cat "$scratch/log"
  expect "the health check passes" '' is_healthy "$ws_port"
  expect "the chip runs on after it" 'running: true' inside node -e "
    require('/opt/m32c-gdbserver').connect('ws://127.0.0.1:$ws_port')
      .then((chip) => chip.call('sim.status').then(console.log).then(chip.close))"
  expect "GDB attaches from outside" 'Breakpoint 1, heartbeat.*[$]1 = 500' \
    "$@" -nx -batch -ex "target remote 127.0.0.1:$gdb_port" \
    -ex 'break heartbeat' -ex continue -ex 'print blink_ms' -ex detach
  stop 0
  if is_healthy "$ws_port" 2>/dev/null; then fail "the health check passes with no server"; fi
  echo "ok: the health check then fails"
}

check_stopping_tests() {
  echo '{firmware: app.elf, steps: [{expect-serial: ready}]}' >"$work/a-short.yaml"
  echo '{firmware: app.elf, timeout: 24h, steps: [{wait: 23h}]}' >"$work/b-long.yaml"
  start a-short test a-short.yaml b-long.yaml --jobs 1
  stop 143
}

check_default() {
  expect "the default target has no toolchain" '^m32c-gdbserver$' inside ls /opt
  inside cp $EXAMPLES/demo/demo.elf app.elf
  check_headless
  check_serving gdb "$work/app.elf"
  check_stopping_tests
}

check_toolchain() {
  cat >"$work/hello.c" <<'C'
#include <stdio.h>
int main(void) { printf("hello %d\n", 6 * 7); return 0; }
C
  expect "GCC builds with newlib" '' inside m32c-elf-gcc -mcpu=m32c -msim -O2 -g hello.c -o hello.elf
  expect "the GNU simulator runs that" 'hello 42' inside m32c-elf-run hello.elf
  expect "the emulator runs that" 'hello 42' image run hello.elf --chip gnu-sim
  expect "objdump knows long instructions" 'jsr\.a' inside m32c-elf-objdump --disassemble=_main hello.elf
  expect "the demo rebuilds" '' inside make -B -C demo
  expect "the fan controller rebuilds" '' inside make -B -C fan-controller
  inside cp demo/demo.elf app.elf
  check_headless
  check_serving inside m32c-elf-gdb app.elf
}

if [[ -z ${BASE_IMAGE:-} ]]; then
  BASE_IMAGE=$LOCAL_BASE
  buildah inspect --type image $LOCAL_BASE &>/dev/null || scripts/check-container-base.sh $LOCAL_BASE
fi

(($#)) || set -- default toolchain
for target in "$@"; do
  case $target in
    default) options=() ;;
    toolchain) options=(--target toolchain) ;;
    *) fail "there is no target '$target'; name default or toolchain" ;;
  esac
  buildah bud --layers --build-arg BASE_IMAGE="$BASE_IMAGE" "${options[@]}" -t "m32c-check-$target" .
  open_container "localhost/m32c-check-$target"
  check_contents
  inside cp -r $EXAMPLES/demo $EXAMPLES/fan-controller .
  "check_$target"
  clean_up
done
echo "All checks passed"
