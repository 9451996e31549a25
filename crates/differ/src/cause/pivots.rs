//! The code points that a bug turns on, although the standard treats them like any other.

use std::collections::BTreeSet;

use crate::compare::asker::Asker;
use crate::compare::{Difference, Outcome, Question};
use crate::shrink::edits::Edit;

/// Of each class, two: one alone can be right by luck, as a setter's value that changes nothing is.
const STAND_INS: [[char; 2]; 4] = [['c', 'd'], ['2', '3'], ['!', '$'], ['<', '>']];
/// A longer text has not shrunk to its essentials.
const MAX_BYTES: usize = 32;

/// Each code point of `smallest` without which the engine is right, though the model takes the same
/// steps.
pub(super) async fn pivots(asker: Asker<'_>, smallest: &Difference) -> BTreeSet<char> {
    let (code_points, questions): (Vec<_>, Vec<_>) = replacements(smallest).into_iter().unzip();
    let outcomes = asker.ask(questions.into_iter().flatten().collect()).await;
    let is_right = |pair: &[Outcome]| pair.iter().all(|it| matches!(it, Outcome::Right));
    code_points
        .into_iter()
        .zip(outcomes.chunks(2))
        .filter(|it| is_right(it.1))
        .map(|it| it.0)
        .collect()
}

fn replacements(Difference { case, steps, .. }: &Difference) -> Vec<(char, [Question; 2])> {
    let texts = case.texts().enumerate().filter(|(_, text)| text.len() <= MAX_BYTES);
    let places = texts.flat_map(|(slot, text)| text.char_indices().map(move |it| (slot, it)));
    let replace = |(slot, (start, c)): (usize, (usize, char))| {
        let with = |other: char| {
            let range = start..start + c.len_utf8();
            Question::new(Edit::Text(slot, range, other.to_string().into()).apply(case))
        };
        let mut pairs = STAND_INS.into_iter().filter(|it| !it.contains(&c)).map(|it| it.map(with));
        Some((c, pairs.find(|pair| pair.iter().all(|it| it.steps == *steps))?))
    };
    places.filter_map(replace).collect()
}

#[cfg(test)]
mod tests {
    use urlproof_engines::Case;

    use super::*;
    use crate::compare::asker::run_directly;
    use crate::testing::{bent, difference, with_asker};

    #[test]
    fn a_code_point_that_the_standard_singles_out_is_no_pivot() {
        let engine = bent(|case| case.input = case.input.replace("Z|", "b"));
        let found = difference(&engine, Case::new("file:Z|"));
        assert_eq!(with_asker(&engine, |asker| run_directly(pivots(asker, &found))), ['Z'].into());
    }
}
