//! Small changes to a case that is already interesting.

use urlproof_engines::Case;

use super::entropy::Entropy;
use super::grammar::Grammar;
use super::vocabulary as words;

pub(super) fn mutant(original: &Case, entropy: &mut impl Entropy) -> Case {
    let mut case = original.clone();
    for _ in 0..entropy.pick(&[1, 1, 1, 2, 2, 3]) {
        let grammar = &mut Grammar::new(entropy);
        match grammar.entropy.below(12) {
            0..=7 => {
                // The last text is where a case's point usually lies.
                let text = match (case.ops.last_mut(), &mut case.base) {
                    (Some((_, value)), _) if !grammar.entropy.one_in(4) => value,
                    (_, Some(base)) if grammar.entropy.one_in(3) => base,
                    _ => &mut case.input,
                };
                mutate_text(text, grammar);
            }
            8 | 9 => {
                let text = case.base.as_mut().unwrap_or(&mut case.input);
                text.replace_range(
                    ..text.find(':').unwrap_or(0),
                    grammar.entropy.pick(words::SCHEMES),
                );
            }
            10 if case.ops.is_empty() => case.base = Some(grammar.calmly(Grammar::absolute)),
            10 => case.input = grammar.calmly(Grammar::absolute),
            _ => case.ops.insert(grammar.entropy.below(case.ops.len() + 1), grammar.op()),
        }
    }
    case
}

fn mutate_text<E: Entropy>(text: &mut String, grammar: &mut Grammar<'_, E>) {
    // A change to the scheme mostly makes the rest opaque, so it is left alone more often than not.
    let floor = text.find(':').filter(|_| !grammar.entropy.one_in(6)).map_or(0, |colon| colon + 1);
    let start = text.floor_char_boundary(floor + grammar.entropy.below(text.len() - floor + 1));
    let end = text.floor_char_boundary(start + grammar.entropy.pick(&[1, 1, 1, 2, 3, 6]));
    match grammar.entropy.below(12) {
        0..=3 => text.insert_str(start, &grammar.written(Grammar::any_piece)),
        4 => text.push_str(&grammar.written(Grammar::any_piece)),
        5..=7 => text.replace_range(start..end, &grammar.written(Grammar::any_piece)),
        8 => text.replace_range(start..end, ""),
        9 => text.truncate(start),
        10 => {
            let copy = text[start..end].to_owned();
            text.insert_str(start, &copy);
        }
        _ => text[start..end].make_ascii_uppercase(),
    }
}
