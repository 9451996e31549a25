FROM gcr.io/oss-fuzz-base/base-builder-rust
COPY . $SRC/urlproof
WORKDIR $SRC/urlproof
COPY .clusterfuzzlite/build.sh $SRC/
