//! `searchParams`, elements, the static methods and legacy encodings.
