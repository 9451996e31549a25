name: Fuzz
on:
  pull_request:
  schedule:
    - cron: "17 3 * * *"
permissions:
  actions: read
  contents: read
jobs:
  libfuzzer:
    runs-on: ubuntu-latest
    steps:
      - uses: google/clusterfuzzlite/actions/build_fuzzers@v1
        with:
          language: rust
          sanitizer: address
          github-token: ${{ secrets.GITHUB_TOKEN }}
      - uses: google/clusterfuzzlite/actions/run_fuzzers@v1
        with:
          sanitizer: address
          github-token: ${{ secrets.GITHUB_TOKEN }}
          mode: ${{ github.event_name == 'schedule' && 'batch' || 'code-change' }}
          fuzz-seconds: ${{ github.event_name == 'schedule' && 3600 || 600 }}
  shard:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - run: >-
          cargo run --release -- diff -e parser -e url -e ada --known wpt-data/known --time 20m
          --seed ${{ github.run_number }}${{ matrix.shard }} --out findings.json
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: findings.json
  merge:
    needs: shard
    if: always() && github.event_name == 'schedule'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
      - run: |
          cargo run --release -- report shards --format markdown >> "$GITHUB_STEP_SUMMARY"
          cargo run --release -- report shards --out report.html
      - uses: actions/upload-artifact@v4
        with:
          name: report
          path: report.html
