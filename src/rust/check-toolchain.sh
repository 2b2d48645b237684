#!/bin/sh
# Fails, saying what to install, unless cargo and a recent enough rustc are on the PATH.
needed=$(sed -n 's/^rust-version = "1\.\([0-9]*\)"/\1/p' "$(dirname "$0")/Cargo.toml")
found=$(rustc --version 2>/dev/null | sed -n 's/^rustc 1\.\([0-9]*\).*/\1/p')

if cargo --version >/dev/null 2>&1 && [ "${found:-0}" -ge "$needed" ]; then
  exit 0
fi

cat >&2 <<EOF
closedebh needs Rust 1.$needed or later, with cargo.
Found: $(cargo --version 2>/dev/null || echo "no cargo"), $(rustc --version 2>/dev/null || echo "no rustc").
  Debian 12:                   apt-get install cargo-web
  Debian 13 or Ubuntu 25.04+:  apt-get install cargo
  anywhere:                    install rustup, then run: rustup default stable
  Windows, in addition:        rustup target add x86_64-pc-windows-gnu
  Windows on ARM, instead:     rustup target add aarch64-pc-windows-gnullvm
EOF
exit 1
