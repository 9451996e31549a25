name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  checks:
    runs-on: ubuntu-latest
    # Debian has all three browsers as packages.
    container:
      image: rust:1-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v4
        with:
          # `cargo xtask compat` needs the released commit.
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: git config --global --add safe.directory '*' && rustup component add clippy rustfmt
      - run: bash .ci/run
  systems:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install stable --profile minimal --no-self-update && rustup default stable
      # The program's own tests drive it through a Unix shell, so the gate stands in for them.
      - run: cargo test --lib -p urlproof-spec -p urlproof-parser -p urlproof-differ -p urlproof-report -p urlproof-harness -p urlproof-c
      - run: cargo xtask gate
      - name: Run engines in other processes
        run: >-
          cargo run --release -- run -e node -e 'cmd:node examples/adapter.mjs'
          --expect "$RUNNER_TEMP/expectations" --bless
  gate:
    name: Gate on the pinned WPT
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - uses: ./
        with:
          engine: parser
          expectations: wpt-data/expectations
      - uses: ./
        with:
          engine: parser
          extended: true
          baseline: parser
