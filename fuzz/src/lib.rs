//! cargo-fuzz targets.
