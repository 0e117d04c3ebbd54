#!/bin/bash
# Builds the m32c-elf tools, which no distribution packages, from Debian 12's source packages.
set -euo pipefail

usage() {
  cat >&2 <<'TEXT'
Usage: scripts/toolchain.sh packages|gdb|all|fixtures [PREFIX]

  packages  lists the Debian packages to install first
  gdb       m32c-elf-gdb, and its simulator m32c-elf-run
  all       those, binutils, GCC and newlib
  fixtures  whatever of all that PREFIX lacks, and then the test firmware and the demo

PREFIX is .toolchain/m32c-elf by default, where the tests look. JOBS sets how many compilers run.
TEXT
  exit 2
}

readonly BUILD_PACKAGES=(build-essential bison flex xz-utils lib{expat1,gmp,mpc,mpfr,ncurses}-dev)

# Debian strips the manuals, so none can be made.
export MAKEINFO=true

fail() {
  echo "toolchain.sh: $*" >&2
  exit 1
}

require_packages() {
  command -v dpkg-query >/dev/null || fail "this needs Debian 12; elsewhere, use the Dockerfile"
  local package missing=()
  for package in "${BUILD_PACKAGES[@]}"; do
    [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} == 0)) || fail "first run: sudo apt-get install ${missing[*]}"
}

# unpack PACKAGE TARBALL_PATTERN: puts the package's sources in ./source. It needs no root.
unpack() {
  apt-get download "$1" || fail "cannot download $1; run apt-get update, on Debian 12"
  dpkg-deb --extract "$1"_*.deb package
  mkdir source
  tar -xf "$(find package -name "$2" -print -quit)" -C source --strip-components=1
}

# mend FILE SED_SCRIPT: fails if the script changes nothing, as it would in another release.
mend() {
  sed -i.unmended "$2" "source/$1"
  if cmp -s "source/$1" "source/$1.unmended"; then fail "the fix for $1 no longer applies"; fi
}

# Without this, instructions longer than a byte disassemble as *unknown*.
mend_disassembler() {
  mend opcodes/disassemble.c 's/^\( *\)info->endian = BFD_ENDIAN_BIG;$/&\n\1info->endian_code = BFD_ENDIAN_BIG;/'
}

# Debug sections of optimised code have 16-bit relocations, for which ld reads a PLT that is not there.
mend_linker() {
  mend bfd/elf32-m32c.c '/^\t    bfd_vma \*plt_offset;$/a if ((input_section->flags & SEC_DEBUGGING) != 0) break;'
}

# The M32C back end calls leaf_function_p while it builds a prologue, which this assertion forbids.
mend_compiler() {
  mend gcc/final.cc '/^leaf_function_p/,/^}/{/gcc_assert (!in_sequence_p ());/d}'
}

# configure OPTION...: ends in the build folder.
configure() {
  mkdir build
  cd build
  ../source/configure --target=m32c-elf --prefix="$prefix" --disable-nls --disable-werror "$@"
}

compile() { make -j"${JOBS:-$(nproc)}" MAKEINFO=true "$@"; }
# One job, because newlib's installation races with itself.
deploy() { make -j1 MAKEINFO=true "$@"; }

build_binutils() {
  unpack binutils-source 'binutils-*.tar.xz'
  mend_disassembler
  mend_linker
  configure --disable-gprof --disable-gprofng --without-debuginfod --without-zstd CFLAGS=-O1 LDFLAGS=-s
  compile
  deploy install
}

build_gdb() {
  unpack gdb-source 'gdb.tar.*'
  mend_disassembler
  # GDB needs expat to read the server's memory map. Optimising its C++ costs minutes and gains little.
  configure --with-expat --disable-source-highlight --disable-tui \
    --without-{debuginfod,guile,mpfr,python,zstd} CFLAGS=-O2 CXXFLAGS=-O0 LDFLAGS=-s
  compile all-gdb all-sim
  deploy install-gdb install-sim
}

build_gcc() {
  unpack gcc-12-source 'gcc-12*.tar.xz'
  mend_compiler
  configure --enable-languages=c --enable-obsolete --with-newlib --without-{headers,zstd} \
    --disable-{libquadmath,libssp,lto,plugin} CFLAGS=-O1 CXXFLAGS=-O1 LDFLAGS=-s
  compile all-gcc
  # Marks a check of the stripped manual as done.
  touch gcc/s-tm-texi
  deploy install-gcc
  # The M16C's libgcc does not compile; m32cm is the one that -mcpu=m32c links.
  compile configure-target-libgcc
  compile -C m32c-elf/m32cm/libgcc
  deploy -C m32c-elf/m32cm/libgcc install
}

build_newlib() {
  unpack newlib-source 'newlib-*.tar.xz'
  # GCC has internal errors on a few files at -Os, and gets through them at some other level.
  local compiler=$PWD/persistent-gcc
  cat >"$compiler" <<'SCRIPT'
#!/bin/sh
attempt() { m32c-elf-gcc -mcpu=m32c "$@"; }
attempt "$@" || attempt "$@" -O1 || attempt "$@" -O2 || attempt "$@" -O0
SCRIPT
  chmod +x "$compiler"
  # GCC miscompiles the usual malloc.
  configure --enable-newlib-nano-malloc --disable-multilib CC_FOR_TARGET="$compiler" CFLAGS_FOR_TARGET=-Os
  compile
  deploy install
}

# Each part is built once for a PREFIX, so a run that failed goes on where it stopped.
build() {
  local part work stamp status
  for part in "$@"; do
    stamp=$prefix/.built-$part
    [[ -e $stamp ]] && continue
    require_packages
    work=$(mktemp -d)
    echo "Building $part; its log is $work/log" >&2
    # Its status is not tested directly, which would switch errexit off inside it.
    set +e
    (set -e; cd "$work"; "build_$part") >"$work/log" 2>&1
    status=$?
    set -e
    ((status == 0)) || { tail -n 30 "$work/log" >&2; fail "$part did not build"; }
    touch "$stamp"
    rm -rf "$work"
  done
}

main() {
  (($# == 1 || $# == 2)) || usage
  local root
  root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
  prefix=$(realpath -m "${2:-$root/.toolchain/m32c-elf}")
  [[ $prefix != *[[:space:]]* ]] || fail "GNU's builds cannot install to a path with spaces; give another PREFIX"
  export PATH=$prefix/bin:$PATH

  case $1 in
    packages) echo "${BUILD_PACKAGES[@]}" && return ;;
    gdb) build gdb ;;
    all | fixtures) build binutils gdb gcc newlib ;;
    *) usage ;;
  esac
  if [[ $1 == fixtures ]]; then npm --prefix "$root" run fixtures; fi
  echo "The tools are in $prefix/bin" >&2
}

main "$@"
