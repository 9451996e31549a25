//! Ages, as Temporal's `since` gives them.

use urlproof_report::AgeOptions;

/// `options` is "largest smallest increment mode", with `-` for a default.
fn age(now: &str, then: &str, options: &str) -> Result<String, String> {
    let words: Vec<_> =
        options.split(' ').map(|word| Some(word).filter(|word| *word != "-")).collect();
    let options = AgeOptions::new(
        words[0],
        words[1],
        words[2].map(|number| number.parse().unwrap()),
        words[3],
    )?;
    options.since(now.parse().unwrap(), then.parse().unwrap()).map(|span| span.to_string())
}

#[test]
fn ages_are_balanced_rounded_and_signed() {
    let (late, early) = ("2026-03-31T12:30:00.5Z", "2026-01-31T00:00:00Z");
    let cases = [
        (late, early, "- - - -", "PT5142600.5S"),
        (late, early, "auto minute - -", "PT85710M"),
        (late, early, "hours minutes 20 halfExpand", "PT1428H40M"),
        (late, early, "days hour - -", "P59DT12H"),
        (late, early, "weeks days - ceil", "P8W4D"),
        (late, early, "years days - -", "P2M"),
        (early, late, "- hours - floor", "-PT1429H"),
        (early, late, "- hours - ceil", "-PT1428H"),
        (early, late, "- hours - half-ceil", "-PT1429H"),
        (late, late, "- - - -", "PT0S"),
        // Months are counted back from now: 31 March less a month is 28 February.
        ("2026-03-31T00:00:00Z", "2026-02-27T00:00:00Z", "month - - -", "P1M1D"),
        ("2026-01-01T02:30:00Z", "2026-01-01T00:00:00Z", "- hour - halfEven", "PT2H"),
        ("2026-01-01T00:00:00Z", "2026-01-01T02:30:00Z", "- hour - halfCeil", "-PT2H"),
    ];
    for (now, then, options, expected) in cases {
        assert_eq!(age(now, then, options).as_deref(), Ok(expected), "{options}");
    }
}

#[test]
fn an_invalid_option_is_named() {
    let cases = [
        ("dayz - - -", "did you mean \"day\""),
        ("- auto - -", "unknown smallest unit"),
        ("minute hour - -", "smaller than the smallest unit"),
        ("- minute 7 -", "must divide 60"),
        ("- hour 24 -", "must divide 24"),
        ("- day 0 -", "from 1 to"),
        ("- - - nearest", "unknown rounding mode"),
    ];
    for (options, message) in cases {
        let error = age("2026-01-02T00:00:00Z", "2026-01-01T00:00:00Z", options).unwrap_err();
        assert!(error.contains(message), "{options}: {error}");
    }
}
