#!/usr/bin/env bash
# Builds urlproof into $RUNNER_TEMP/urlproof/bin, with the Rust that it asks for. The caller's
# default toolchain stays as it is.
set -euo pipefail
# Away from the caller's Cargo configuration, and without the settings meant for their own build.
cd "$GITHUB_ACTION_PATH"
unset RUSTFLAGS CARGO_ENCODED_RUSTFLAGS CARGO_BUILD_RUSTFLAGS CARGO_BUILD_TARGET
unset CFLAGS CXXFLAGS LDFLAGS

root=$RUNNER_TEMP/urlproof
toolchain=$(sed -n 's/^rust-version = "\([0-9.]*\)".*/\1/p' Cargo.toml)
if ! command -v rustup >/dev/null && ! command -v cargo >/dev/null; then
  export RUSTUP_HOME=$root/rustup CARGO_HOME=$root/cargo
  curl --proto '=https' --tlsv1.2 --silent --show-error --fail https://sh.rustup.rs |
    sh -s -- -y --no-modify-path --default-toolchain none
  PATH=$CARGO_HOME/bin:$PATH
fi
if rustup toolchain install "$toolchain" --profile minimal --no-self-update; then
  cargo=(rustup run "$toolchain" cargo)
else
  # A runner without rustup, or without a way to Rust's servers, may have a Rust that will do.
  echo "::warning::Cannot install Rust $toolchain, so urlproof is built with the runner's own."
  cargo=(cargo)
fi

install=("${cargo[@]}" install --locked --force --path crates/cli --root "$root")
install+=(--target-dir "$root/target")
if "${install[@]}"; then
  echo has-ada=true >>"$GITHUB_OUTPUT"
else
  echo "::warning::Building urlproof without the engine ada, which needs a C++20 compiler."
  "${install[@]}" --no-default-features
fi
