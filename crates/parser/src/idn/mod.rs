//! International domains. Most are typed in the form that UTS 46 would give them, and need only
//! Punycode. Whatever is in doubt here goes to the `idna` crate, which alone refuses a domain.

mod punycode;
mod repertoire;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use idna::AsciiDenyList;

use self::repertoire::Class;

/// The longest label that DNS takes. It also keeps Punycode from overflowing.
const MAX_LABEL: usize = 63;

/// UTS 46's ToASCII, for a domain that is not ASCII.
pub(crate) fn to_ascii(domain: Cow<'_, [u8]>) -> Option<Cow<'_, str>> {
    let domain = idna::domain_to_ascii_from_cow(domain, AsciiDenyList::URL).ok()?;
    (!domain.is_empty() && !domain.split('.').any(is_encoded_twice)).then_some(domain)
}

/// UTS 46 refuses a label that still begins with `xn--` once it is decoded, but `idna` does not.
fn is_encoded_twice(label: &str) -> bool {
    label.starts_with("xn--xn--")
        && idna::punycode::decode_to_string(&label[4..])
            .is_some_and(|label| label.starts_with("xn--"))
}

/// What [`to_ascii`] gives, if the domain is plainly valid, and mapping and normalizing it would
/// only lowercase its ASCII.
pub(crate) fn plain_to_ascii(domain: &str) -> Option<String> {
    let mut output = String::with_capacity(2 * domain.len() + "xn---".len());
    let mut chars = domain.chars();
    let (mut has_right_to_left, mut obeys_bidi_rule) = (false, true);
    let mut label = ['\0'; MAX_LABEL];
    loop {
        let (mut length, mut seen) = (0, 0);
        let (mut first, mut last) = (None, None);
        let is_last_label = loop {
            let c = match chars.next() {
                None => break true,
                Some('.') => break false,
                Some(c) => c.to_ascii_lowercase(),
            };
            let class = Class::of(c)?;
            if !class.may_follow(last) {
                return None;
            }
            *label.get_mut(length)? = c;
            length += 1;
            seen |= class.bit();
            (first, last) = (first.or(Some(class)), Some(class));
        };
        let label = &label[..length];
        if label.starts_with(&['x', 'n', '-', '-']) {
            return None;
        }
        has_right_to_left |= seen & Class::RightToLeft.bit() != 0;
        // Stricter than RFC 5893: it begins with a letter, and all its letters run the same way.
        obeys_bidi_rule &= first.is_none_or(|first| {
            matches!(first, Class::LeftToRight | Class::RightToLeft)
                && seen & !(first.bit() | Class::Digit.bit() | Class::Separator.bit()) == 0
                && last != Some(Class::Separator)
        });
        punycode::push_label(&mut output, label);
        if is_last_label {
            return (obeys_bidi_rule || !has_right_to_left).then_some(output);
        }
        output.push('.');
    }
}
