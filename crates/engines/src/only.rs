//! The getters that are judged, as `--only` lists them.

use std::fmt;
use std::str::FromStr;

use serde::de::{self, Deserializer};
use serde::{Deserialize, Serialize, Serializer};

use crate::{Case, Getter, Observation, text};

/// The getters that are judged. Whether a case parses, crashes or hangs always is.
///
/// ```
/// use urlproof_engines::{Case, Getter, Only, builtin};
///
/// let only: Only = "hostname,port".parse()?;
/// let case = Case::new("https://example.net/a");
/// let answer = only.narrow(&case, builtin::parser().observe_one(&case));
/// assert_eq!(answer.get(Getter::Hostname), Some("example.net"));
/// assert_eq!(answer.get(Getter::Pathname), None);
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Only(u32);

impl Only {
    /// Every getter, which is the default.
    pub const ALL: Self = Self((1 << Getter::ALL.len()) - 1);

    /// Whether it leaves out no getter.
    pub fn is_all(&self) -> bool {
        *self == Self::ALL
    }

    /// Whether `getter` is judged.
    pub fn has(self, getter: Getter) -> bool {
        self.0 & 1 << getter as u32 != 0
    }

    /// Whether it judges all that `other` does.
    pub fn includes(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// What is judged of an observation of `case`. Narrow the expected and the actual one alike.
    ///
    /// A URL that has none of the getters is left with none, and still says that the input parsed.
    /// An element shows a refusal only in its `protocol`, so that becomes [`Observation::Failure`].
    #[must_use]
    #[inline]
    pub fn narrow(self, case: &Case, mut observation: Observation) -> Observation {
        if !self.is_all()
            && let Observation::Url(getters) = &mut observation
        {
            if case.via.is_element() && getters.get(Getter::Protocol) == Some(":") {
                return Observation::Failure;
            }
            Getter::ALL.iter().filter(|&&it| !self.has(it)).for_each(|&it| getters.remove(it));
        }
        observation
    }

    fn names(self) -> Vec<&'static str> {
        Getter::ALL.iter().filter(|&&it| self.has(it)).map(|it| it.name()).collect()
    }

    fn from_names<'a>(names: impl Iterator<Item = &'a str>) -> Result<Self, String> {
        let mut bits = 0;
        for name in names {
            let unknown = || text::unknown("getter", name, &Self::ALL.names());
            bits |= 1 << Getter::from_name(name).ok_or_else(unknown)? as u32;
        }
        if bits == 0 {
            return Err(format!(
                "no getter is named; choose from {}",
                Self::ALL.names().join(", ")
            ));
        }
        Ok(Self(bits))
    }
}

impl Default for Only {
    fn default() -> Self {
        Self::ALL
    }
}

/// Reads names with commas between them. The error is a message for the user.
impl FromStr for Only {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        Self::from_names(list.split(',').map(str::trim).filter(|name| !name.is_empty()))
    }
}

/// The names with commas between them, as `--only` takes them.
impl fmt::Display for Only {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.names().join(","))
    }
}

impl fmt::Debug for Only {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.names()).finish()
    }
}

/// A list of the names.
impl Serialize for Only {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.names())
    }
}

impl<'de> Deserialize<'de> for Only {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let names = Vec::<String>::deserialize(deserializer)?;
        Self::from_names(names.iter().map(String::as_str)).map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn a_list_is_read_in_any_order_and_a_wrong_one_is_refused() {
        let only: Only = "port, hostname,port".parse().unwrap();
        assert_eq!(only.to_string(), "hostname,port");
        assert_eq!(serde_json::from_value::<Only>(json!(only)).unwrap(), only);
        assert!(only.includes("port".parse().unwrap()) && !only.includes(Only::ALL));
        assert!("hostnam".parse::<Only>().unwrap_err().contains("did you mean \"hostname\""));
        assert!(",".parse::<Only>().unwrap_err().contains("no getter is named"));
    }

    #[test]
    fn narrowing_keeps_whether_it_parses_and_any_fault() {
        let narrow = |only: Only, via: &str, observation: &Value| {
            let case = serde_json::from_value(json!({ "input": "", "via": via })).unwrap();
            json!(only.narrow(&case, serde_json::from_value(observation.clone()).unwrap()))
        };
        let port = "port".parse().unwrap();
        let refused = json!({ "protocol": ":", "port": "" });
        assert_eq!(narrow(port, "a", &refused), json!({ "failure": true }));
        assert_eq!(narrow(port, "parse", &refused), json!({ "port": "" }));
        assert_eq!(narrow(Only::ALL, "a", &refused), refused);
        assert_eq!(narrow(port, "a", &json!({ "protocol": "a:" })), json!({}));
        for whole in
            [json!({ "failure": true }), json!({ "crash": "" }), json!({ "timeout": true })]
        {
            assert_eq!(narrow(port, "parse", &whole), whole);
        }
    }
}
