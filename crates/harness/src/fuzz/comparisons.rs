//! Gets an input past a comparison with a constant, by putting the constant in the place of the text
//! that it was compared with.
//!
//! libFuzzer keeps the operands of recent comparisons in a table, and has such a mutation itself. But
//! it takes a given entry once in thousands of tries, and seldom for the input that the entry is about.
//! Here the whole table is read just after an input has run.

/// So many mutations read nearly all of libFuzzer's table. They take as long as a few inputs.
const READS: usize = 4000;
/// libFuzzer keeps no more of an operand.
const MAX_OPERAND: usize = 64;
/// Ordinary mutations soon guess a shorter one.
const MIN_OPERAND: usize = 3;

/// The texts among the operands of recent comparisons.
///
/// libFuzzer has no function that gives them. But it can mutate an empty input only by inserting one
/// byte, perhaps repeated, or a word that it has, and most of those are operands.
pub(super) fn recent_operands(
    mut libfuzzers: impl FnMut(&mut [u8], usize, usize) -> usize,
) -> Vec<String> {
    let (mut operands, mut buffer) = (Vec::new(), [0; MAX_OPERAND]);
    for _ in 0..READS {
        let size = libfuzzers(&mut buffer, 0, MAX_OPERAND);
        if size < MIN_OPERAND || buffer[0] == buffer[1] && buffer[1] == buffer[2] {
            continue;
        }
        // A short text that is compared as a number has zeros after it.
        let text = str::from_utf8(&buffer[..size]).unwrap_or_default().trim_end_matches('\0');
        if text.len() >= MIN_OPERAND && !text.contains('\0') {
            operands.push(text.to_owned());
        }
    }
    operands.sort_unstable();
    operands.dedup();
    operands
}

/// `input`, with an operand that it has replaced by one of the same length that it lacks.
pub(super) fn substitutions(input: &[u8], operands: &[String]) -> Vec<Vec<u8>> {
    // Parsers compare schemes and hosts in lower case.
    let place_of = |operand: &String| {
        input.windows(operand.len()).position(|it| it.eq_ignore_ascii_case(operand.as_bytes()))
    };
    let placed: Vec<_> = operands.iter().map(|operand| (operand, place_of(operand))).collect();
    let mut inputs = Vec::new();
    for (old, start) in placed.iter().filter_map(|&(operand, place)| Some((operand, place?))) {
        let is_other_side =
            |(new, place): &&(&String, Option<_>)| place.is_none() && new.len() == old.len();
        for (new, _) in placed.iter().filter(is_other_side) {
            inputs.push([&input[..start], new.as_bytes(), &input[start + old.len()..]].concat());
        }
    }
    inputs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_texts_count_as_operands() {
        let outputs: [&[u8]; 7] =
            [b"a", b"zzzzz", b"file:\0\0\0", b"\x07\0\0\0", b"a\0b\0c", b"\xFFabc", b"blob"];
        let mut outputs = outputs.iter().cycle();
        let operands = recent_operands(|buffer, size, _| {
            assert_eq!(size, 0);
            let output = outputs.next().unwrap();
            buffer[..output.len()].copy_from_slice(output);
            output.len()
        });
        assert_eq!(operands, ["blob", "file:"]);
    }

    #[test]
    fn a_constant_takes_the_place_of_what_it_was_compared_with() {
        let operands = ["exampl", "secret", "http", "other length"].map(String::from);
        assert_eq!(substitutions(b"http://EXample.com", &operands), [b"http://secrete.com"]);
    }
}
