# Shared by the scripts in tools/ and bench/. Source it from bash; it moves to the repository's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

export PATH="$PATH:$HOME/.cargo/bin"
export CARGO_TARGET_DIR="$PWD/.build/target"
export R_LIBS="$PWD/.build/library${R_LIBS:+:$R_LIBS}"
mkdir -p .build/library

apt_is_updated=false

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

apt_update() {
  $apt_is_updated || as_root apt-get update -qq
  apt_is_updated=true
}

apt_install() {
  if ! command -v apt-get >/dev/null; then
    echo "Please install the equivalent of these Debian packages, then try again: $*" >&2
    echo "(r-cran-* and r-bioc-* are R packages from CRAN and Bioconductor.)" >&2
    exit 1
  fi
  echo "Installing $*"
  apt_update
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Takes COMMAND:PACKAGE pairs.
need_commands() {
  local missing=() pair
  for pair in "$@"; do
    command -v "${pair%%:*}" >/dev/null || missing+=("${pair#*:}")
  done
  # shellcheck disable=SC2046
  [ ${#missing[@]} -eq 0 ] || apt_install $(printf '%s\n' "${missing[@]}" | sort -u)
}

# Takes R package names, after --bioconductor if they come from there.
need_r_packages() {
  local source=cran missing
  if [ "$1" = --bioconductor ]; then
    source=bioc
    shift
  fi
  missing=$(Rscript -e 'cat(tolower(setdiff(commandArgs(TRUE), .packages(TRUE))))' "$@")
  # shellcheck disable=SC2046,SC2086
  [ -z "$missing" ] || apt_install $(printf "r-$source-%s " $missing)
}

has_rust() {
  sh src/rust/check-toolchain.sh 2>/dev/null
}

# Distributions ship a recent Rust under different names: plain, with -web, or with its version.
need_rust() {
  local versioned suffix
  versioned=$(find /usr/lib -maxdepth 1 -name 'rust-1.*' 2>/dev/null | sort -V | tail -n 1)
  has_rust || PATH="${versioned:+$versioned/bin:}$PATH"
  has_rust && return
  if command -v apt-get >/dev/null && ! command -v rustup >/dev/null; then
    apt_update
    suffix=$(apt-cache pkgnames cargo | sed -n 's/^cargo\(-web\|-1\.[0-9]*\)$/\1/p' | sort -V | tail -n 1)
    apt_install "cargo$suffix" "rustc$suffix" ca-certificates
    [ ! -d "/usr/lib/rust$suffix/bin" ] || PATH="/usr/lib/rust$suffix/bin:$PATH"
  fi
  sh src/rust/check-toolchain.sh
}

need_rust_linters() {
  cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1 && return
  if command -v rustup >/dev/null; then
    rustup component add rustfmt clippy
    return
  fi
  local suffix
  suffix=$(dpkg -S "$(realpath "$(command -v cargo)")" 2>/dev/null | sed 's/^cargo//; s/:.*//' || true)
  apt_install "rustfmt$suffix" "rust$suffix-clippy"
}

# Everything in DESCRIPTION's Suggests that the tests use.
need_test_packages() {
  need_r_packages testthat future future.apply progressr bit64 data.table haven Matrix fdrtool \
    survival tibble vroom SeuratObject generics ggplot2
  # Where Bioconductor has SparseArray, as in Debian 13 and not 12, DelayedArray brings it along.
  need_r_packages --bioconductor limma DESeq2 edgeR S4Vectors Biobase DelayedArray \
    SingleCellExperiment SummarizedExperiment tximport HDF5Array BiocParallel
}

need_build_tools() {
  need_commands Rscript:r-base-dev make:r-base-dev cc:r-base-dev
  need_rust
}

# Takes options for R CMD INSTALL.
install_package() {
  need_build_tools
  echo "Building closedebh into .build/library"
  R CMD INSTALL --library=.build/library --preclean --clean "$@" . >.build/install.log 2>&1 || {
    cat .build/install.log >&2
    exit 1
  }
}
