//! [`ByteSet::find`] and [`Head::of`], sixteen bytes at a time. This is the crate's only `unsafe` code.
#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m128i, _mm_and_si128, _mm_cmpeq_epi8, _mm_movemask_epi8, _mm_set_epi64x, _mm_set1_epi8,
    _mm_set1_epi64x, _mm_setzero_si128, _mm_shuffle_epi8, _mm_srli_epi16,
};

use super::{ByteSet, Head};

const LANES: usize = 16;

/// `None` if the processor has no SSSE3, or `bytes` would not fill a vector.
#[inline]
pub(super) fn find<const DOTS: bool>(set: &ByteSet, bytes: &[u8], from: usize) -> Option<usize> {
    if bytes.len() < LANES || !is_x86_feature_detected!("ssse3") {
        return None;
    }
    // SAFETY: the function is safe but for its target feature, which was just detected.
    Some(unsafe { find_in_vectors::<DOTS>(set, bytes, from) })
}

#[target_feature(enable = "ssse3")]
fn find_in_vectors<const DOTS: bool>(set: &ByteSet, bytes: &[u8], from: usize) -> usize {
    let Some(last_start) = bytes.len().checked_sub(LANES) else {
        unreachable!("the caller checked the length")
    };
    let absent = load(&set.absent);
    let ignored_if_non_ascii = if set.has_non_ascii { 0 } else { u32::MAX };
    let mut carried_slash = 0;
    let mut index = from;
    while index < bytes.len() {
        // The last vector overlaps the one before it, and the lanes seen already are shifted out.
        let start = index.min(last_start);
        let vector = load(&bytes[start..start + LANES]);
        let seen = index - start;

        let members = members_or_non_ascii(absent, vector);
        let mut hits = (members & !(mask(vector) & ignored_if_non_ascii)) >> seen;
        if DOTS {
            let slashes = lanes_equal_to(vector, b'/') >> seen;
            let dots = (lanes_equal_to(vector, b'.') | lanes_equal_to(vector, b'%')) >> seen;
            hits |= (slashes << 1 | carried_slash) & dots;
            carried_slash = slashes >> (LANES - 1);
        }
        if hits != 0 {
            return index + hits.trailing_zeros() as usize;
        }
        index += LANES;
    }
    bytes.len()
}

/// `None` if the processor has no SSSE3, or `bytes` would not fill a vector.
#[inline]
pub(super) fn head(bytes: &[u8]) -> Option<Head> {
    if bytes.len() < LANES || !is_x86_feature_detected!("ssse3") {
        return None;
    }
    // SAFETY: the function is safe but for its target feature, which was just detected.
    Some(unsafe { head_in_vectors(bytes) })
}

#[target_feature(enable = "ssse3")]
fn head_in_vectors(bytes: &[u8]) -> Head {
    let Some(last_start) = bytes.len().checked_sub(LANES) else {
        unreachable!("the caller checked the length")
    };
    let (domain, path) =
        (load(&ByteSet::NOT_PLAIN_DOMAIN.absent), load(&ByteSet::PATH_OR_PERCENT.absent));
    let mut head = Head { not_plain_domain: 0, path_or_percent: 0, slashes: 0, dots: 0 };
    // A short input has its end read more than once, which is cheaper than a mispredicted branch.
    for index in 0..Head::LENGTH / LANES {
        let start = (index * LANES).min(last_start);
        let vector = load(&bytes[start..start + LANES]);
        head.not_plain_domain |= u64::from(members_or_non_ascii(domain, vector)) << start;
        head.path_or_percent |= u64::from(members_or_non_ascii(path, vector)) << start;
        head.slashes |= u64::from(lanes_equal_to(vector, b'/')) << start;
        head.dots |= u64::from(lanes_equal_to(vector, b'.')) << start;
    }
    head
}

#[inline]
#[target_feature(enable = "ssse3")]
fn members_or_non_ascii(absent: __m128i, vector: __m128i) -> u32 {
    let bit_of_high_nibble = _mm_set1_epi64x(i64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]));
    let high_nibbles = _mm_and_si128(_mm_srli_epi16::<4>(vector), _mm_set1_epi8(0xF));
    // A shuffle gives zero for a non-ASCII index, so such a byte is never absent.
    let is_absent = _mm_and_si128(
        _mm_shuffle_epi8(absent, vector),
        _mm_shuffle_epi8(bit_of_high_nibble, high_nibbles),
    );
    mask(_mm_cmpeq_epi8(is_absent, _mm_setzero_si128()))
}

/// Compiles to one unaligned load, and needs no pointer.
#[inline]
#[target_feature(enable = "ssse3")]
fn load(bytes: &[u8]) -> __m128i {
    let value = u128::from_le_bytes(bytes.try_into().expect("a vector's worth of bytes"));
    _mm_set_epi64x((value >> 64) as i64, value as i64)
}

#[inline]
#[target_feature(enable = "ssse3")]
fn mask(vector: __m128i) -> u32 {
    _mm_movemask_epi8(vector) as u32
}

#[inline]
#[target_feature(enable = "ssse3")]
fn lanes_equal_to(vector: __m128i, byte: u8) -> u32 {
    mask(_mm_cmpeq_epi8(vector, _mm_set1_epi8(byte as i8)))
}
