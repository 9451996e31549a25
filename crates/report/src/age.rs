//! How long ago something was, as Temporal's `Instant.since` tells it.

use jiff::tz::TimeZone;
use jiff::{RoundMode, Span, Timestamp, Unit, ZonedDateTimeDifference};
use urlproof_engines::text;

const UNITS: [(&str, Unit); 10] = [
    ("year", Unit::Year),
    ("month", Unit::Month),
    ("week", Unit::Week),
    ("day", Unit::Day),
    ("hour", Unit::Hour),
    ("minute", Unit::Minute),
    ("second", Unit::Second),
    ("millisecond", Unit::Millisecond),
    ("microsecond", Unit::Microsecond),
    ("nanosecond", Unit::Nanosecond),
];

/// Each mode, and the one that rounds the negated value to the same place.
const MODES: [(&str, RoundMode); 9] = [
    ("ceil", RoundMode::Floor),
    ("floor", RoundMode::Ceil),
    ("expand", RoundMode::Expand),
    ("trunc", RoundMode::Trunc),
    ("halfCeil", RoundMode::HalfFloor),
    ("halfFloor", RoundMode::HalfCeil),
    ("halfExpand", RoundMode::HalfExpand),
    ("halfTrunc", RoundMode::HalfTrunc),
    ("halfEven", RoundMode::HalfEven),
];

/// The options of `Instant.since`, with its defaults. Days and larger units are allowed too, and are
/// balanced in UTC.
#[derive(Clone, Copy, Debug)]
pub struct AgeOptions {
    largest: Option<Unit>,
    smallest: Unit,
    increment: i64,
    negated_mode: RoundMode,
}

impl Default for AgeOptions {
    fn default() -> Self {
        Self {
            largest: None,
            smallest: Unit::Nanosecond,
            increment: 1,
            negated_mode: RoundMode::Trunc,
        }
    }
}

impl AgeOptions {
    /// Checks the options as Temporal does. A unit may be singular or plural.
    pub fn new(
        largest_unit: Option<&str>,
        smallest_unit: Option<&str>,
        rounding_increment: Option<i64>,
        rounding_mode: Option<&str>,
    ) -> Result<Self, String> {
        let defaults = Self::default();
        let largest = largest_unit
            .filter(|name| *name != "auto")
            .map(|name| unit("largest unit", name))
            .transpose()?;
        let smallest =
            smallest_unit.map_or(Ok(defaults.smallest), |name| unit("smallest unit", name))?;
        let negated_mode = rounding_mode.map_or(Ok(defaults.negated_mode), |name| {
            let found =
                MODES.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name.replace('-', "")));
            found
                .map(|(_, mode)| *mode)
                .ok_or_else(|| text::unknown("rounding mode", name, &MODES.map(|(name, _)| name)))
        })?;
        if let Some(largest) = largest.filter(|largest| *largest < smallest) {
            return Err(format!(
                "the largest unit ({}) is smaller than the smallest unit ({})",
                name_of(largest),
                name_of(smallest)
            ));
        }
        let increment = rounding_increment.unwrap_or(defaults.increment);
        let cycle = match smallest {
            Unit::Hour => Some(24),
            Unit::Minute | Unit::Second => Some(60),
            Unit::Millisecond | Unit::Microsecond | Unit::Nanosecond => Some(1000),
            _ => None,
        };
        match cycle {
            _ if !(1..=1_000_000_000).contains(&increment) => {
                Err(format!("the rounding increment ({increment}) must be from 1 to 1000000000"))
            }
            Some(cycle) if increment >= cycle || cycle % increment != 0 => Err(format!(
                "the rounding increment ({increment}) for {}s must divide {cycle} and be less than it",
                name_of(smallest)
            )),
            _ => Ok(Self { largest, smallest, increment, negated_mode }),
        }
    }

    /// The time from `then` to `now`, which is negative if `then` is later.
    pub fn since(&self, now: Timestamp, then: Timestamp) -> Result<Span, String> {
        let largest = self.largest.unwrap_or(self.smallest.max(Unit::Second));
        // As in Temporal, months are counted back from `now`, and the result is negated.
        let then = then.to_zoned_datetime(TimeZone::UTC);
        let options = ZonedDateTimeDifference::new(&then)
            .largest(largest)
            .smallest(self.smallest)
            .increment(self.increment)
            .mode(self.negated_mode);
        now.to_zoned_datetime(TimeZone::UTC)
            .until(options)
            .map(Span::negate)
            .map_err(|error| format!("cannot tell the age: {error}"))
    }

    /// The same options, with days as the largest unit if none was chosen.
    pub(crate) fn readable(self) -> Self {
        Self { largest: self.largest.or(Some(self.smallest.max(Unit::Day))), ..self }
    }
}

fn unit(option: &str, name: &str) -> Result<Unit, String> {
    let found = UNITS.iter().find(|(known, _)| *known == name.strip_suffix('s').unwrap_or(name));
    found
        .map(|(_, unit)| *unit)
        .ok_or_else(|| text::unknown(option, name, &UNITS.map(|(name, _)| name)))
}

fn name_of(unit: Unit) -> &'static str {
    UNITS.iter().find(|(_, other)| *other == unit).map_or("", |(name, _)| name)
}
