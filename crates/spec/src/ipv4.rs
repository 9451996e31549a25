//! IPv4 addresses: their parser and serializer.

use crate::host::SETS_HOST;
use crate::recorder::Recorder;
use crate::step::S;
use crate::{Failure, Tracer, ValidationError as E};

/// <https://url.spec.whatwg.org/#concept-ipv4-parser>
///
/// A part has a position of its own only if `input` is as typed, not decoded or mapped.
pub(crate) fn parse<T: Tracer>(
    input: &str,
    is_as_typed: bool,
    log: &mut Recorder<'_, T>,
) -> Result<u32, Failure> {
    let start = log.pointer();
    let mut parts: Vec<&str> = input.split('.').collect();
    let point_at_part = |log: &mut Recorder<'_, T>, parts: &[&str], index: usize| {
        let offset: usize = parts[..index].iter().map(|part| part.len() + 1).sum();
        log.point_at(start + if is_as_typed { offset } else { 0 }, None);
    };

    if parts.last() == Some(&"") {
        log.point_at(start + if is_as_typed { input.len() - 1 } else { 0 }, None);
        log.error(E::Ipv4EmptyPart);
        if parts.len() > 1 {
            log.step(S::Ipv4TrailingDot);
            parts.pop();
        }
    }
    if parts.len() < 4 {
        point_at_part(log, &parts, 0);
        log.error(E::Ipv4TooFewParts);
    }
    if parts.len() > 4 {
        point_at_part(log, &parts, 4);
        return Err(log.fail_with(S::Ipv4TooManyParts, E::Ipv4TooManyParts));
    }
    let mut numbers = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        point_at_part(log, &parts, index);
        let Some((number, non_decimal)) = parse_number(part) else {
            return Err(log.fail_with(S::Ipv4NotNumeric, E::Ipv4NonNumericPart));
        };
        if let Some(step) = non_decimal {
            log.step(step);
            log.error(E::Ipv4NonDecimalPart);
        }
        numbers.push(number);
    }
    let last = numbers.len() - 1;
    if let Some(index) = numbers.iter().position(|&number| number > 255) {
        point_at_part(log, &parts, index);
        log.error(E::Ipv4OutOfRangePart);
        if index != last {
            return Err(log.fail(S::Ipv4PartTooBig));
        }
    }
    if numbers[last] >= 256u64.pow(5 - numbers.len() as u32) {
        return Err(log.fail(S::Ipv4LastTooBig));
    }
    if numbers.len() < 4 {
        log.step(S::Ipv4Short);
    }
    let mut ipv4 = numbers[last];
    for (counter, n) in (0..).zip(&numbers[..last]) {
        ipv4 += n * 256u64.pow(3 - counter);
    }
    log.wrote_with(S::Ipv4Address, SETS_HOST, || serialize(ipv4 as u32));
    Ok(ipv4 as u32)
}

/// <https://url.spec.whatwg.org/#ipv4-number-parser>
///
/// In place of the validationError flag, it returns the step that set the flag. Numbers saturate,
/// which changes no comparison that the IPv4 parser makes.
fn parse_number(input: &str) -> Option<(u64, Option<S>)> {
    let (digits, radix, step) = match input.as_bytes() {
        [] => return None,
        [b'0', b'x' | b'X', ..] => (&input[2..], 16, Some(S::Ipv4Hex)),
        [b'0', _, ..] => (&input[1..], 8, Some(S::Ipv4Octal)),
        _ => (input, 10, None),
    };
    if digits.is_empty() {
        return Some((0, Some(S::Ipv4NoDigits)));
    }
    let mut output = 0u64;
    for c in digits.chars() {
        output = output.saturating_mul(radix.into()).saturating_add(c.to_digit(radix)?.into());
    }
    Some((output, step))
}

/// <https://url.spec.whatwg.org/#ends-in-a-number-checker>
pub(crate) fn ends_in_a_number(input: &str) -> bool {
    let parts = input.strip_suffix('.').unwrap_or(input);
    let last = parts.rsplit('.').next().unwrap_or(parts);
    !last.is_empty() && last.chars().all(|c| c.is_ascii_digit()) || parse_number(last).is_some()
}

/// <https://url.spec.whatwg.org/#concept-ipv4-serializer>
pub(crate) fn serialize(address: u32) -> String {
    let [a, b, c, d] = address.to_be_bytes();
    format!("{a}.{b}.{c}.{d}")
}
