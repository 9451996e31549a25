//! IPv4 and IPv6 addresses.

use crate::percent::{hex_value, push_decimal};

/// Whether the last label of a domain, in either case, makes it an IPv4 address or nothing.
#[inline]
pub(crate) fn ends_in_number(domain: &[u8]) -> bool {
    let domain = domain.strip_suffix(b".").unwrap_or(domain);
    let length = domain.iter().rev().take_while(|byte| byte.is_ascii_hexdigit()).count();
    let (before, digits) = domain.split_at(domain.len() - length);
    match before {
        [] | [.., b'.'] => !digits.is_empty() && digits.iter().all(u8::is_ascii_digit),
        [b'0', b'x' | b'X'] | [.., b'.', b'0', b'x' | b'X'] => true,
        _ => false,
    }
}

pub(crate) fn parse_ipv4(text: &[u8]) -> Option<u32> {
    let text = text.strip_suffix(b".").unwrap_or(text);
    let mut parts = text.split(|&byte| byte == b'.');
    let mut last = parse_ipv4_number(parts.next()?)?;
    let (mut address, mut free_bits) = (0, 32);
    for part in parts {
        if last > 255 || free_bits == 8 {
            return None;
        }
        free_bits -= 8;
        address |= last << free_bits;
        last = parse_ipv4_number(part)?;
    }
    (u64::from(last) >> free_bits == 0).then_some(address | last)
}

fn parse_ipv4_number(part: &[u8]) -> Option<u32> {
    let (radix, digits) = match part {
        [] => return None,
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', digits @ ..] => (8, digits),
        digits => (10, digits),
    };
    digits.iter().try_fold(0u32, |number, &byte| {
        let digit = hex_value(byte).filter(|&digit| digit < radix)?;
        number.checked_mul(radix.into())?.checked_add(digit.into())
    })
}

pub(crate) fn push_ipv4(output: &mut String, address: u32) {
    for (index, byte) in address.to_be_bytes().into_iter().enumerate() {
        if index > 0 {
            output.push('.');
        }
        push_decimal(output, byte.into());
    }
}

/// Parses what stands between the brackets.
pub(crate) fn parse_ipv6(text: &[u8]) -> Option<[u16; 8]> {
    let mut address = [0; 8];
    let Some(gap) = text.windows(2).position(|pair| pair == b"::") else {
        return (parse_pieces(text, true, &mut address)? == 8).then_some(address);
    };
    // The gap stands for at least one piece.
    let head = parse_pieces(&text[..gap], false, &mut address[..7])?;
    let tail = parse_pieces(&text[gap + 2..], true, &mut address[head..7])?;
    address[head..].rotate_right(8 - head - tail);
    Some(address)
}

/// Parses pieces between single colons into `pieces`, and returns how many there were.
fn parse_pieces(text: &[u8], may_end_in_ipv4: bool, pieces: &mut [u16]) -> Option<usize> {
    if text.is_empty() {
        return Some(0);
    }
    let mut count = 0;
    let mut groups = text.split(|&byte| byte == b':').peekable();
    while let Some(group) = groups.next() {
        if may_end_in_ipv4 && groups.peek().is_none() && group.contains(&b'.') {
            pieces.get_mut(count..count + 2)?.copy_from_slice(&parse_dotted_quad(group)?);
            return Some(count + 2);
        }
        if !(1..=4).contains(&group.len()) {
            return None;
        }
        *pieces.get_mut(count)? = group
            .iter()
            .try_fold(0, |piece, &byte| Some(piece << 4 | u16::from(hex_value(byte)?)))?;
        count += 1;
    }
    Some(count)
}

fn parse_dotted_quad(text: &[u8]) -> Option<[u16; 2]> {
    let mut parts = text.split(|&byte| byte == b'.');
    let mut byte = || match parts.next()? {
        [b'0', _, ..] => None,
        digits => u8::try_from(parse_ipv4_number(digits)?).ok(),
    };
    let pieces = [u16::from_be_bytes([byte()?, byte()?]), u16::from_be_bytes([byte()?, byte()?])];
    parts.next().is_none().then_some(pieces)
}

pub(crate) fn push_ipv6(output: &mut String, address: &[u16; 8]) {
    let zeros_at = |start: usize| address[start..].iter().take_while(|&&piece| piece == 0).count();
    // Of equal runs, `max_by_key` takes the last that it sees.
    let gap =
        (0..8).rev().max_by_key(|&start| zeros_at(start)).filter(|&start| zeros_at(start) > 1);
    output.push('[');
    match gap {
        Some(start) => {
            push_pieces(output, &address[..start]);
            output.push_str("::");
            push_pieces(output, &address[start + zeros_at(start)..]);
        }
        None => push_pieces(output, address),
    }
    output.push(']');
}

fn push_pieces(output: &mut String, pieces: &[u16]) {
    for (index, &piece) in pieces.iter().enumerate() {
        if index > 0 {
            output.push(':');
        }
        for nibble in (0..=(piece | 1).ilog2() / 4).rev() {
            output.push(char::from(b"0123456789abcdef"[usize::from(piece >> (nibble * 4) & 0xF)]));
        }
    }
}
