#!/bin/sh
# Builds the Rust into ./libclosedebh.a. Run from src/, with a target triple when not the host's.
set -eu

# R started from a desktop often lacks rustup's folder on its PATH.
PATH="$PATH:${HOME:-}/.cargo/bin"
triple=${1:-}

sh rust/check-toolchain.sh
cargo --version
rustc --version

build_dir=${CARGO_TARGET_DIR:-$PWD/rust/target}
set -- --release --locked --jobs 2 --lib --manifest-path rust/Cargo.toml --target-dir "$build_dir"

if [ -n "$triple" ]; then
  set -- "$@" --target "$triple"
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
