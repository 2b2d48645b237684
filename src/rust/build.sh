#!/bin/sh
# Builds the Rust into ./libclosedebh.a. Run from src/, with a target triple on Windows.
set -eu

# R started from a desktop often lacks rustup's folder on its PATH.
PATH="$PATH:${HOME:-}/.cargo/bin"
triple=${1:-}

build_dir=${CARGO_TARGET_DIR:-$PWD/rust/target}
set -- --release --locked --jobs 2 --lib --manifest-path rust/Cargo.toml --target-dir "$build_dir"

if [ -n "$triple" ]; then
  set -- "$@" --target "$triple"
  # rustc asks the linker for libgcc_eh when it builds macros, and Rtools has none. An archive with
  # no members will do.
  PATH="$PATH:$(cygpath -u "${USERPROFILE:-.}")/.cargo/bin"
  mkdir -p "$build_dir/stand-ins"
  printf '!<arch>\n' >"$build_dir/stand-ins/libgcc_eh.a"
  LIBRARY_PATH="${LIBRARY_PATH:+$LIBRARY_PATH;}$(cygpath -m "$build_dir/stand-ins")"
  export LIBRARY_PATH
fi

# The release tarball carries its crates. A private home keeps cargo out of the user's.
if [ -f rust/vendor.tar.xz ]; then
  tar -xJf rust/vendor.tar.xz -C rust --no-same-owner
  export CARGO_HOME="$PWD/rust/vendor/.cargo-home"
  set -- "$@" --offline \
    --config 'source.crates-io.replace-with="vendored"' \
    --config 'source.vendored.directory="rust/vendor"'
fi

cargo build "$@"
cp "$build_dir/$triple/release/libclosedebh.a" .
rm -rf rust/vendor rust/target
