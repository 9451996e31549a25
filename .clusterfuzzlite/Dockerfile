FROM gcr.io/oss-fuzz-base/base-builder-rust

# The image's Rust is older than the workspace's rust-version. Its scripts copy the standard
# library's sources, and pass -Z flags, which stable Rust takes only with RUSTC_BOOTSTRAP.
ENV RUSTUP_TOOLCHAIN=1.95.0 RUSTC_BOOTSTRAP=1
RUN rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component rust-src --no-self-update \
    && rustup default "$RUSTUP_TOOLCHAIN" \
    && /rust/bin/cargo install --locked --force cargo-fuzz

COPY . $SRC/urlproof
WORKDIR $SRC/urlproof
COPY .clusterfuzzlite/build.sh $SRC/
