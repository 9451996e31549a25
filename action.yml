name: urlproof gate
description: Holds a URL parser to web-platform-tests and to its recorded failures.
inputs:
  engine:
    description: The parser, as for `urlproof run -e`, such as `cmd:./my-adapter`.
    required: true
  expectations:
    description: The folder that `urlproof run --expect DIR --bless` wrote. Without it, any failure fails.
    default: ""
  wpt:
    description: A checkout, folder or file of tests. Without it, the pinned commit of WPT is fetched.
    default: ""
runs:
  using: composite
  steps:
    - shell: bash
      run: cargo install --locked --no-default-features --path "$GITHUB_ACTION_PATH/crates/cli" --root "$RUNNER_TEMP/urlproof"
    - shell: bash
      env:
        ENGINE: ${{ inputs.engine }}
        EXPECTATIONS: ${{ inputs.expectations }}
        WPT: ${{ inputs.wpt }}
      run: |
        PATH=$RUNNER_TEMP/urlproof/bin:$PATH
        results=$RUNNER_TEMP/urlproof/runs.json
        [ -n "$WPT" ] || urlproof sync
        status=0
        urlproof run -e "$ENGINE" ${WPT:+--wpt "$WPT"} ${EXPECTATIONS:+--expect "$EXPECTATIONS"} --out "$results" || status=$?
        if [ "$status" -le 1 ]; then
          urlproof report "$results"
          urlproof report "$results" --format markdown >> "$GITHUB_STEP_SUMMARY"
        fi
        exit "$status"
