#!/bin/bash -eu
# Builds the fuzz targets into $OUT, each with its seeds, its dictionary and the known findings.

# ClusterFuzzLite copies this script out of the repository, and starts it in the repository.
[ -d fuzz ] || cd "$(dirname "$0")/.."
sanitizer=${SANITIZER:-none}
case $sanitizer in
  # Stable Rust has sanitizers only behind this switch.
  address) export RUSTC_BOOTSTRAP=1 ;;
  *) sanitizer=none ;;
esac
# ada is C++, and must link the standard library that the image compiles it against.
case ${CXXFLAGS:-} in *libc++*) export CXXSTDLIB=c++ ;; esac

cargo fuzz build --release --no-trace-compares --sanitizer "$sanitizer"
built=${CARGO_TARGET_DIR:-target}/$(rustc --print host-tuple)/release

seeds=$(mktemp -d)
trap 'rm -rf "$seeds"' EXIT
env -u RUSTFLAGS -u CFLAGS -u CXXFLAGS cargo xtask fuzz --write-seeds "$seeds"

mkdir -p "$OUT"
cp -R wpt-data/known "$OUT/"
# raw_text is only a yardstick for speed.
for target in $(cargo fuzz list | grep -vx raw_text); do
  cp "$built/$target" "$OUT/"
  if [ "$target" = readers ]; then
    python3 -m zipfile -c "$OUT/${target}_seed_corpus.zip" "$seeds"/files/*
  else
    python3 -m zipfile -c "$OUT/${target}_seed_corpus.zip" "$seeds"/cases/*
    cp "$seeds/url.dict" "$OUT/$target.dict"
    printf '[libfuzzer]\nmax_len = 256\n' > "$OUT/$target.options"
  fi
done
