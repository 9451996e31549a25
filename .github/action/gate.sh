#!/usr/bin/env bash
# Runs the gates that the action's inputs ask for. It exits with the worst of their statuses:
# 1 for a verdict against the engine, and more where a gate could not run.
set -euo pipefail

folder=$RUNNER_TEMP/urlproof
urlproof=$folder/bin/urlproof
worst=0

# Each value is joined to its flag, so that one that begins with `-` is still a value.
tests=()
[ -z "$WPT" ] || tests+=("--wpt=$WPT")
case $EXTENDED in
  true | True | TRUE) tests+=(--extended) ;;
  false | False | FALSE | "") ;;
  *) echo "::error::The input \`extended\` must be true or false." && exit 2 ;;
esac
given=() accepted=()
for id in $(tr -c '[:alnum:]' ' ' <<<"${ACCEPT:-}"); do accepted+=("--accept=$id"); done

# Runs a command, and keeps its status if that is the worst so far and at least $1. It succeeds
# if the command came to a verdict.
count_from() {
  local least=$1 status=0
  shift
  "$@" || status=$?
  if ((status >= least && status > worst)); then worst=$status; fi
  ((status <= 1))
}

# Prints what urlproof says in the log, and adds it to the job's summary. $1 is as above.
show() {
  count_from "$1" "$urlproof" "${@:2}" &&
    count_from 2 "$urlproof" "${@:2}" --format markdown >>"$GITHUB_STEP_SUMMARY" &&
    echo >>"$GITHUB_STEP_SUMMARY"
}

replay() {
  count_from "$1" "$urlproof" run "--engine=$2" "--out=$3" ${tests[@]+"${tests[@]}"} "${@:4}"
}

# The action may run twice in one job.
rm -f "$folder"/{runs,baseline-runs,findings}.json
[ -n "$WPT" ] || "$urlproof" sync

if [ -n "$BASELINE" ] && [ -z "$EXPECTATIONS" ]; then
  # No failure is recorded, so the baseline says which are old. `diff` judges these tests' cases below,
  # as only it can tell a fix beside an old bug from a regression, or accept a change.
  replay 2 "$BASELINE" "$folder/baseline-runs.json" &&
    replay 2 "$ENGINE" "$folder/runs.json" &&
    given=("--from=$folder/runs.json") &&
    show 2 compare "$folder/baseline-runs.json" "$folder/runs.json"
else
  replay 1 "$ENGINE" "$folder/runs.json" ${EXPECTATIONS:+"--expect=$EXPECTATIONS"} &&
    show 2 report "$folder/runs.json"
fi || true

if [ -n "$BASELINE" ]; then
  # A fixed seed gives a job that is run again the same verdict.
  count_from 1 "$urlproof" diff "--engine=$ENGINE" "--baseline=$BASELINE" --seed 1 \
    ${given[@]+"${given[@]}"} ${accepted[@]+"${accepted[@]}"} \
    "--cases=${CASES:-200000}" ${WPT:+"--wpt=$WPT"} "--out=$folder/findings.json" &&
    show 2 report "$folder/findings.json"
fi || true
exit "$worst"
