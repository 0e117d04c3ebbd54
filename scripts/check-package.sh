#!/bin/bash
# Installs the last commit from a git URL and from a tarball, each in an empty folder, and uses the
# command and the library's types there. Unlike test/package, it runs the full build and needs the npm registry.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export npm_config_audit=false npm_config_fund=false npm_config_prefer_offline=true

# The consumer has no @types packages, and does not skip the checking of ours.
check_types() {
  cat >consumer.mts <<'TS'
import { connect, createChip, type Level } from 'm32c-gdbserver';

export const level: Level = createChip({ xtal: '20MHz' }).getPin('P0_0');
const client = await connect();
export const time: number = (await client.call('sim.runFor', { ns: 1 })).time;
// @ts-expect-error A level is not any text.
createChip().setPin('INT0', 'high');
// @ts-expect-error The params are typed by method.
await client.call('sim.runFor', { ms: 1 });
TS
  "$root/node_modules/.bin/tsc" --strict --noEmit --module nodenext --target es2022 consumer.mts
}

check_install() {
  cd "$(mktemp -d -p "$scratch")"
  echo '{}' >package.json
  npm install "$1"
  local installed=node_modules/m32c-gdbserver
  node_modules/.bin/m32c-gdbserver test $installed/examples/fan-controller/scenarios
  node_modules/.bin/m32c-gdbserver run $installed/examples/demo/demo.elf --expect ready --for 1s </dev/null
  ls $installed/dist/panel/{index.html,panel.js,panel.css} $installed/docs/schemas/{board,pins,scenario}.schema.json
  check_types
  echo "ok: $1"
}

check_install "git+file://$root"
cd "$scratch"
npm pack "git+file://$root"
check_install "$scratch"/m32c-gdbserver-*.tgz
