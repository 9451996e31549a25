//! Orders the versions that engines give themselves.

/// What follows the numbers of a version that comes before the release with those numbers.
const PRERELEASES: [&str; 11] =
    ["a", "b", "alpha", "beta", "canary", "dev", "next", "nightly", "pre", "preview", "rc"];

/// Such as `v20.1.0`, `155.0a1`, `153.9.0esr` or `2.0.0-rc.2`. The fields are in order of weight.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Version {
    /// Without zeros at the end, so that 1.0 is 1.
    numbers: Vec<u64>,
    is_release: bool,
    prerelease: (String, Vec<u64>),
}

impl Version {
    /// Gives `None` for what does not begin with a number, or may be the hash of a commit.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.strip_prefix(['v', 'V']).unwrap_or(text);
        let end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let (dotted, suffix) = text.split_at(end);
        if !dotted.contains('.') && suffix.starts_with(|c: char| c.is_ascii_hexdigit()) {
            return None;
        }
        let parts = dotted.trim_end_matches('.').split('.');
        let mut numbers = parts.map(|part| part.parse().ok()).collect::<Option<Vec<_>>>()?;
        while numbers.pop_if(|last| *last == 0).is_some() {}

        let words = suffix.trim_start_matches(['-', ' ']).split(|c: char| !c.is_ascii_alphabetic());
        let word = words.take(1).collect::<String>().to_ascii_lowercase();
        let is_release = !PRERELEASES.contains(&word.as_str());
        let counts = suffix.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok());
        let prerelease = if is_release { Default::default() } else { (word, counts.collect()) };
        Some(Self { numbers, is_release, prerelease })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_count_as_numbers_and_a_prerelease_comes_before_its_release() {
        let rising = [
            "0.9",
            "v1",
            "1.9.0",
            "1.10.0-rc.2",
            "1.10.0-rc.10",
            "1.10",
            "17.4 (19618.1)",
            "153.9.0esr",
            "155.0a1",
            "155.0b2",
            "155.0",
            "155.0.8078.149",
        ];
        let versions = rising.map(|text| Version::parse(text).unwrap());
        assert!(versions.is_sorted_by(|a, b| a < b), "{versions:?}");
        assert_eq!(Version::parse("1.0.0"), Version::parse("v1"));
        for text in ["", "trunk", "6ae8486", "1..2"] {
            assert_eq!(Version::parse(text), None, "{text}");
        }
    }
}
