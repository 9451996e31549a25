name: urlproof gate
description: Holds a URL parser to web-platform-tests, to its recorded failures, and to an older build.
inputs:
  engine:
    description: The parser, as for `urlproof run -e`, such as `cmd:./my-adapter`.
    required: true
  expectations:
    description: >-
      The folder that `urlproof run --expect DIR --bless` wrote. Without it, any failure fails,
      or with `baseline`, any test that regressed.
    default: ""
  wpt:
    description: A checkout, folder or file of tests. Without it, the pinned commit of WPT is fetched.
    default: ""
  extended:
    description: "`true` also runs the extended suite, as `urlproof run --extended` does."
    default: "false"
  baseline:
    description: >-
      An older build of the parser, in the form of `engine`. With it, `urlproof diff --baseline`
      runs too, and any case that got worse fails.
    default: ""
  cases:
    description: How many cases to generate for `baseline`. Without it, as many as `urlproof diff` does.
    default: ""
  accept:
    description: >-
      The ids of changes since `baseline` that are meant, separated by spaces. They are shown, and do
      not fail the step.
    default: ""
runs:
  using: composite
  steps:
    - id: key
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/.github/action/cache-key.sh"
    - id: cache
      uses: actions/cache/restore@v4
      continue-on-error: true
      with:
        path: ${{ runner.temp }}/urlproof/bin
        key: ${{ steps.key.outputs.key }}
    - id: build
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/.github/action/build.sh"
    # Saved before the gate, as a job that fails would save nothing at its end.
    - if: steps.build.outputs.has-ada == 'true'
      uses: actions/cache/save@v4
      continue-on-error: true
      with:
        path: ${{ runner.temp }}/urlproof/bin
        key: ${{ steps.key.outputs.key }}
    # The inputs go through the environment, so that no shell reads them as code.
    - shell: bash
      env:
        ENGINE: ${{ inputs.engine }}
        EXPECTATIONS: ${{ inputs.expectations }}
        WPT: ${{ inputs.wpt }}
        EXTENDED: ${{ inputs.extended }}
        BASELINE: ${{ inputs.baseline }}
        CASES: ${{ inputs.cases }}
        ACCEPT: ${{ inputs.accept }}
      run: bash "$GITHUB_ACTION_PATH/.github/action/gate.sh"
