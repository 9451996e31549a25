//! IPv6 addresses: their parser and serializer.

use crate::host::SETS_HOST;
use crate::recorder::Recorder;
use crate::step::S;
use crate::{Failure, Tracer, ValidationError as E};

/// <https://url.spec.whatwg.org/#concept-ipv6-parser>
pub(crate) fn parse<T: Tracer>(
    input: &[char],
    log: &mut Recorder<'_, T>,
) -> Result<[u16; 8], Failure> {
    let mut text = Text { input, pointer: 0, start: log.pointer(), log };
    let mut address = [0u16; 8];
    let mut piece_index = 0;
    let mut compress = None;

    if text.c() == Some(':') {
        if input.get(1) != Some(&':') {
            return Err(text.log().fail_with(S::Ipv6LoneColon, E::Ipv6InvalidCompression));
        }
        text.log().step(S::Ipv6LeadingCompression);
        text.pointer += 2;
        piece_index += 1;
        compress = Some(piece_index);
    }
    while text.c().is_some() {
        if piece_index == 8 {
            return Err(text.log().fail_with(S::Ipv6TooManyPieces, E::Ipv6TooManyPieces));
        }
        if text.c() == Some(':') {
            if compress.is_some() {
                return Err(text
                    .log()
                    .fail_with(S::Ipv6SecondCompression, E::Ipv6MultipleCompression));
            }
            text.log().step(S::Ipv6Compression);
            text.pointer += 1;
            piece_index += 1;
            compress = Some(piece_index);
            continue;
        }
        let piece_start = text.pointer;
        let (mut value, mut length) = (0, 0);
        while length < 4
            && let Some(digit) = text.digit(16)
        {
            value = value * 0x10 + digit;
            text.pointer += 1;
            length += 1;
        }
        if text.c() == Some('.') {
            if length == 0 {
                return Err(text.log().fail_with(S::Ipv6EmptyIpv4, E::Ipv4InIpv6InvalidCodePoint));
            }
            text.pointer = piece_start;
            if piece_index > 6 {
                return Err(text.log().fail_with(S::Ipv6LateIpv4, E::Ipv4InIpv6TooManyPieces));
            }
            parse_embedded_ipv4(&mut text, &mut address, &mut piece_index)?;
            break;
        } else if text.c() == Some(':') {
            text.pointer += 1;
            if text.c().is_none() {
                return Err(text.log().fail_with(S::Ipv6TrailingColon, E::Ipv6InvalidCodePoint));
            }
        } else if text.c().is_some() {
            return Err(text.log().fail_with(S::Ipv6InvalidCodePoint, E::Ipv6InvalidCodePoint));
        }
        text.log.point_at(text.start + piece_start, None);
        if length > 1 && value < 0x10u16.pow(length - 1) {
            text.log.error(E::Ipv6PieceLeadingZero);
        }
        text.log.step(S::Ipv6Piece);
        address[piece_index] = value;
        piece_index += 1;
    }
    if let Some(compress) = compress {
        let mut swaps = piece_index - compress;
        piece_index = 7;
        while piece_index != 0 && swaps > 0 {
            address.swap(piece_index, compress + swaps - 1);
            piece_index -= 1;
            swaps -= 1;
        }
    } else if piece_index != 8 {
        return Err(text.log().fail_with(S::Ipv6TooFewPieces, E::Ipv6TooFewPieces));
    }
    // The serializer runs later, but its choice belongs beside the host in a trace.
    let step = compressed_piece_index(&address).map_or(S::Ipv6Uncompressed, |_| S::Ipv6Compress);
    text.log().wrote_with(step, SETS_HOST, || format!("[{}]", serialize(&address)));
    Ok(address)
}

/// Steps 6.5.4 to 6.5.6 of the IPv6 parser.
fn parse_embedded_ipv4<T: Tracer>(
    text: &mut Text<'_, '_, T>,
    address: &mut [u16; 8],
    piece_index: &mut usize,
) -> Result<(), Failure> {
    let mut numbers_seen = 0;
    while text.c().is_some() {
        if numbers_seen > 0 {
            if text.c() == Some('.') && numbers_seen < 4 {
                text.pointer += 1;
            } else {
                return Err(text
                    .log()
                    .fail_with(S::Ipv6Ipv4Separator, E::Ipv4InIpv6InvalidCodePoint));
            }
        }
        let Some(mut ipv4_piece) = text.digit(10) else {
            return Err(text.log().fail_with(S::Ipv6Ipv4NotDigit, E::Ipv4InIpv6InvalidCodePoint));
        };
        text.pointer += 1;
        while let Some(number) = text.digit(10) {
            if ipv4_piece == 0 {
                return Err(text
                    .log()
                    .fail_with(S::Ipv6Ipv4LeadingZero, E::Ipv4InIpv6InvalidCodePoint));
            }
            ipv4_piece = ipv4_piece * 10 + number;
            if ipv4_piece > 255 {
                return Err(text.log().fail_with(S::Ipv6Ipv4TooBig, E::Ipv4InIpv6OutOfRangePart));
            }
            text.pointer += 1;
        }
        text.log().step(S::Ipv6Ipv4);
        address[*piece_index] = address[*piece_index] * 0x100 + ipv4_piece;
        numbers_seen += 1;
        if numbers_seen == 2 || numbers_seen == 4 {
            *piece_index += 1;
        }
    }
    if numbers_seen != 4 {
        return Err(text.log().fail_with(S::Ipv6Ipv4TooFew, E::Ipv4InIpv6TooFewParts));
    }
    Ok(())
}

struct Text<'a, 't, T> {
    input: &'a [char],
    pointer: usize,
    /// Where `input` starts in the input of the basic URL parser.
    start: usize,
    log: &'a mut Recorder<'t, T>,
}

impl<'t, T: Tracer> Text<'_, 't, T> {
    fn c(&self) -> Option<char> {
        self.input.get(self.pointer).copied()
    }

    fn digit(&self, radix: u32) -> Option<u16> {
        self.c()?.to_digit(radix).map(|digit| digit as u16)
    }

    /// The recorder, pointed at c.
    fn log(&mut self) -> &mut Recorder<'t, T> {
        self.log.point_at(self.start + self.pointer, self.c());
        self.log
    }
}

/// <https://url.spec.whatwg.org/#concept-ipv6-serializer>
pub(crate) fn serialize(address: &[u16; 8]) -> String {
    let mut output = String::new();
    let compress = compressed_piece_index(address);
    let mut ignore0 = false;
    for (piece_index, &piece) in address.iter().enumerate() {
        if ignore0 && piece == 0 {
            continue;
        }
        ignore0 = false;
        if compress == Some(piece_index) {
            output += if piece_index == 0 { "::" } else { ":" };
            ignore0 = true;
            continue;
        }
        output += &format!("{piece:x}");
        if piece_index != 7 {
            output.push(':');
        }
    }
    output
}

/// <https://url.spec.whatwg.org/#find-the-ipv6-address-compressed-piece-index>
fn compressed_piece_index(address: &[u16; 8]) -> Option<usize> {
    let (mut longest_index, mut longest_size) = (None, 1);
    let (mut found_index, mut found_size) = (None, 0);
    for (piece_index, &piece) in address.iter().enumerate() {
        if piece != 0 {
            if found_size > longest_size {
                (longest_index, longest_size) = (found_index, found_size);
            }
            (found_index, found_size) = (None, 0);
        } else {
            found_index = found_index.or(Some(piece_index));
            found_size += 1;
        }
    }
    if found_size > longest_size { found_index } else { longest_index }
}
