//! Tells one crash from another by what its text says.

use crate::Observation;

/// How the text of a crash begins when the engine's process has ended. Which of them it is depends
/// on the system, the shell and timing, so they count as one.
const DEATHS: [&str; 5] =
    ["exited with", "was ended by", "ended", "closed its standard output", "lost its page"];
/// The same for an engine that broke the protocol. What follows quotes its output.
const NONSENSE: [&str; 4] =
    ["answered nonsense", "printed more lines", "printed a line of", "gave a wrong number"];

/// What stays the same of a crash from one build of an engine to the next.
#[derive(PartialEq)]
enum Kind {
    Death,
    Nonsense,
    /// A panic, an exception or whatever else the engine itself reported, without its numbers.
    Reported(String),
}

impl Observation {
    /// The `FILE:LINE` at which a Rust engine panicked, whether the panic was caught or ended its
    /// process. Within one build, two panics are the same just if their places are.
    pub fn panic_place(&self) -> Option<&str> {
        let Self::Crash(why) = self else { return None };
        caught_panic(why).map(|(place, _)| place).or_else(|| {
            // As Rust's own hook prints it: "panicked at FILE:LINE:COLUMN:".
            let printed = why.rsplit_once("panicked at ")?.1.lines().next()?;
            let place = printed.trim_end_matches(':').rsplit_once(':')?.0;
            file_of(place).map(|_| place)
        })
    }

    /// Whether the engine's process was lost, which is not so of a crash that it reported itself.
    #[doc(hidden)]
    pub fn costs_a_restart(&self) -> bool {
        match self {
            Self::Crash(why) => matches!(kind_of(why), Kind::Death | Kind::Nonsense),
            other => *other == Self::Timeout,
        }
    }

    /// Whether both are crashes, and could be the same one in two builds of an engine.
    ///
    /// Any two ends of a process are alike, and so are any two breaches of the protocol. Crashes
    /// that the engine reported must have the same message but for its numbers, and two panics must
    /// be in the same file if both name one. The line may have moved.
    pub fn is_same_crash(&self, other: &Self) -> bool {
        let (Self::Crash(a), Self::Crash(b)) = (self, other) else { return false };
        let file = |why| file_of(caught_panic(why)?.0);
        kind_of(a) == kind_of(b) && file(a).zip(file(b)).is_none_or(|(a, b)| a == b)
    }
}

/// The place and the message of `panicked: FILE:LINE: MESSAGE`.
fn caught_panic(why: &str) -> Option<(&str, &str)> {
    why.strip_prefix("panicked: ")?.split_once(": ").filter(|(place, _)| file_of(place).is_some())
}

/// The file of `FILE:LINE`, without the package's folder, whose name may hold a version.
fn file_of(place: &str) -> Option<&str> {
    let (path, line) = place.rsplit_once(':')?;
    let is_place = path.ends_with(".rs") && line.parse::<u32>().is_ok();
    is_place.then(|| path.rsplit_once("src/").map_or(path, |(_, file)| file))
}

fn kind_of(why: &str) -> Kind {
    let begins = |starts: &[&str]| starts.iter().any(|start| why.starts_with(start));
    if begins(&DEATHS) {
        return Kind::Death;
    }
    if begins(&NONSENSE) {
        return Kind::Nonsense;
    }
    let caught = caught_panic(why).map(|(_, message)| message);
    let message = caught.or(why.strip_prefix("panicked: ")).unwrap_or(why);
    // A word with a digit may be an address, a length or the id of a thread.
    let words = first_clause(message).split(|c: char| !c.is_alphanumeric());
    let words: Vec<_> =
        words.filter(|it| !it.is_empty() && !it.contains(|c: char| c.is_ascii_digit())).collect();
    Kind::Reported(words.join(" "))
}

/// As much of a crash's text as is recorded.
pub(crate) fn first_clause(why: &str) -> &str {
    why.split([';', '\n']).next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn crash(why: &str) -> Observation {
        Observation::Crash(why.to_owned())
    }

    #[test]
    fn a_panics_place_is_read_from_its_text_or_from_standard_error() {
        let died = "exited with status 101; its standard error ends:\n\
                    thread 'main' panicked at src/main.rs:7:5:\nno";
        assert_eq!(crash(died).panic_place(), Some("src/main.rs:7"));
        assert_eq!(crash("panicked: a/src/b.rs:3: no: 4").panic_place(), Some("a/src/b.rs:3"));
        assert_eq!(crash("panicked: index: 4").panic_place(), None);
    }

    #[test]
    fn only_a_crash_that_the_engine_did_not_report_costs_a_restart() {
        let faults = [crash("lost its page"), Observation::Timeout, crash("threw Error")];
        assert_eq!(faults.map(|it| it.costs_a_restart()), [true, true, false]);
    }

    #[test]
    fn a_crash_stays_the_same_when_lines_versions_and_numbers_move() {
        let panic = "panicked: url-2.5.9/src/host.rs:10: index 3 at 0x7ffe; of `a`";
        for (a, b, is_same) in [
            (panic, "panicked: url-2.6.0/src/host.rs:14: index 4 at 0x55ab", true),
            (panic, "panicked: index 3 at 0x7ffe", true),
            (panic, "panicked: url-2.5.9/src/path.rs:10: index 3 at 0x7ffe", false),
            (panic, "panicked: url-2.5.9/src/host.rs:10: overflow", false),
            (panic, "exited with status 101", false),
            ("was ended by signal 11", "exited with status 139; its standard error ends:", true),
            ("was ended by signal 11", "answered nonsense (not UTF-8): a", false),
            ("threw RangeError: a", "threw ReferenceError: a", false),
        ] {
            assert_eq!(crash(a).is_same_crash(&crash(b)), is_same, "{a} and {b}");
        }
        assert!(!Observation::Timeout.is_same_crash(&Observation::Timeout));
    }
}
