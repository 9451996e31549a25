//! Changes to what a Punycode label stands for. A change to the label's own text only breaks it.

use urlproof_engines::Case;
use urlproof_spec::percent_decode_to_string;

use super::edits::{Edit, in_each_text};

/// A text beyond this length is cut down first.
const MAX_TEXT: usize = 256;

/// Replaces a domain with one of its Punycode labels, made plainer.
pub(crate) fn plainer_labels(case: &Case) -> Vec<Edit> {
    in_each_text(case, |text, edit| {
        if text.len() > MAX_TEXT {
            return;
        }
        let mut start = 0;
        for domain in text.split(['/', '\\', ':', '?', '#', '@']) {
            for label in decoded_labels(domain).iter().flat_map(|label| plainer(label)) {
                for spelling in spellings(&label).into_iter().flatten() {
                    edit(start..start + domain.len(), spelling.into());
                }
            }
            start += domain.len() + 1;
        }
    })
}

/// The non-ASCII labels of a domain that has Punycode in it, however that is spelt.
fn decoded_labels(domain: &str) -> Vec<Vec<char>> {
    let domain = percent_decode_to_string(domain);
    if !domain.contains("--") {
        return Vec::new();
    }
    let (unicode, _) = idna::domain_to_unicode(&domain);
    let is_whole = |label: &&str| !label.is_ascii() && !label.contains(char::REPLACEMENT_CHARACTER);
    unicode.split('.').filter(is_whole).map(|label| label.chars().collect()).collect()
}

/// `label` with one code point cut or made plain, and as it is.
fn plainer(label: &[char]) -> Vec<Vec<char>> {
    let mut labels = Vec::new();
    for replacement in [None, Some('a'), Some('é')] {
        labels.extend((0..label.len()).map(|index| {
            let (before, after) = (label[..index].iter(), &label[index + 1..]);
            before.chain(&replacement).chain(after).copied().collect()
        }));
    }
    labels.push(label.to_vec());
    labels
}

/// The label in ASCII, and with a full-width last letter: only a non-ASCII domain has to pass UTS 46.
fn spellings(label: &[char]) -> Option<[String; 2]> {
    let ascii = format!("xn--{}", idna::punycode::encode(label)?);
    let mut wide = ascii.clone();
    let last = wide.pop().filter(char::is_ascii_alphanumeric)?;
    wide.push(char::from_u32(u32::from(last) + u32::from('ａ') - u32::from('a'))?);
    Some([ascii, wide])
}
