#!/usr/bin/env bash
# Names the build by its sources and by the system that it has to run on. The action's own
# reference would not do, since a branch or a tag moves.
set -euo pipefail
cd "$GITHUB_ACTION_PATH"

digest=(sha256sum)
command -v sha256sum >/dev/null || digest=(shasum -a 256)
key=$({
  echo "$RUNNER_OS $RUNNER_ARCH ${ImageOS:-}"
  [ ! -f /etc/os-release ] || cat /etc/os-release
  find Cargo.toml Cargo.lock crates wpt-data .github/action -type f -exec "${digest[@]}" {} + |
    LC_ALL=C sort
} | "${digest[@]}")
echo "key=urlproof-${key%% *}" >>"$GITHUB_OUTPUT"
