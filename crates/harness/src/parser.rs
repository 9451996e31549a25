//! The trait that a parser's maintainer implements.

use std::borrow::Cow;

use urlproof_engines::{
    Capabilities, Case, EngineInfo, Getter, Getters, InProcess, Observation, Op, Setter, Via,
};

/// Says that the parser has nothing for a case. The case is counted as skipped, and never as passed.
///
/// ```
/// # use urlproof_harness::{Setter, Unsupported};
/// fn set(url: &mut url::Url, setter: Setter, value: &str) -> Result<(), Unsupported> {
///     match setter {
///         Setter::Hash => Ok(url::quirks::set_hash(url, value)),
///         _ => Err(Unsupported),
///     }
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unsupported;

/// A URL as your parser holds it. The [crate's page](crate) has an example.
///
/// Only [`parse`](Self::parse) and [`get`](Self::get) are required. A panic in any method is that
/// case's crash, and is reported with its file and line.
pub trait Parser: Sized + 'static {
    /// The name that expectations and known findings are filed under.
    const NAME: &str;
    /// The version, which reports show.
    const VERSION: &str = "";

    /// `new URL(input, base)`. It gives `None` if the input or the base does not parse.
    fn parse(input: &str, base: Option<&str>) -> Option<Self>;

    /// A getter's value as the URL API gives it, such as `"https:"` for `protocol` and `""` for no
    /// `port`. A getter for which this is `None` is not compared, and the results say so.
    fn get(&self, getter: Getter) -> Option<Cow<'_, str>>;

    /// A setter. One that refuses its value changes nothing, and still gives `Ok`.
    fn set(&mut self, _setter: Setter, _value: &str) -> Result<(), Unsupported> {
        Err(Unsupported)
    }

    /// A call on the URL's `searchParams`, which is any op but [`Op::Set`].
    fn call(&mut self, _call: Op<'_>) -> Result<(), Unsupported> {
        Err(Unsupported)
    }

    /// `URL.canParse(input, base)`, if the parser has a way of its own to answer that.
    fn can_parse(_input: &str, _base: Option<&str>) -> Result<bool, Unsupported> {
        Err(Unsupported)
    }

    /// `new URLSearchParams(input)`, as a string after `calls`.
    fn search_params(_input: &str, _calls: &[Op<'_>]) -> Result<String, Unsupported> {
        Err(Unsupported)
    }

    /// Like [`parse`](Self::parse), with the input's query in the legacy encoding of this label.
    fn parse_with_encoding(
        _input: &str,
        _base: Option<&str>,
        _label: &str,
    ) -> Result<Option<Self>, Unsupported> {
        Err(Unsupported)
    }

    /// The parser as an engine, for [`gate`](crate::gate()), [`serve`](crate::serve) and
    /// [`fuzz_target!`](crate::fuzz_target). There is no need to implement this.
    fn engine() -> InProcess {
        let observe = |case: &Case| observe::<Self>(case).unwrap_or(Observation::Unsupported);
        let engine = InProcess::new(EngineInfo::new(Self::NAME, Self::VERSION), observe)
            .with_capabilities(Capabilities::ALL);
        let capabilities = capabilities_of(&engine);
        engine.with_capabilities(capabilities)
    }
}

fn observe<P: Parser>(case: &Case) -> Result<Observation, Unsupported> {
    let (input, base) = (case.input.as_str(), case.base.as_deref());
    let parsed = match (case.via, &case.encoding) {
        (Via::Constructor | Via::Parse, None) => P::parse(input, base),
        (Via::Constructor | Via::Parse, Some(label)) => P::parse_with_encoding(input, base, label)?,
        (Via::CanParse, None) => {
            let parses = P::can_parse(input, base)?;
            return Ok(if parses { Observation::Parses } else { Observation::Failure });
        }
        (Via::SearchParams, None) => {
            let list = P::search_params(input, &case.all_ops().collect::<Vec<_>>())?;
            return Ok(Observation::Url(Getters::from_iter([(Getter::SearchParams, list)])));
        }
        _ => return Err(Unsupported),
    };
    let Some(mut url) = parsed else { return Ok(Observation::Failure) };
    for op in case.all_ops() {
        match op {
            Op::Set(setter, value) => url.set(setter, value)?,
            call => url.call(call)?,
        }
    }
    let values: Getters =
        Getter::ALL.iter().filter_map(|&getter| Some((getter, url.get(getter)?))).collect();
    // With no getter to compare, any URL would pass for the right one.
    let is_empty = values.iter().next().is_none();
    Ok(match is_empty {
        true => Observation::Crash("gave no getter".to_owned()),
        false => Observation::Url(values),
    })
}

/// Tries each kind of case, so that no list has to be kept in step with the methods.
fn capabilities_of(engine: &InProcess) -> Capabilities {
    let takes = |via, op: Option<Op<'_>>| {
        let mut case = Case::new("http://h/");
        case.via = via;
        op.into_iter().for_each(|op| case.push_op(op));
        engine.observe_one(&case) != Observation::Unsupported
    };
    let calls = [Op::Append("a", "b"), Op::SetParam("a", "b"), Op::Delete("a", None), Op::Sort];
    let takes_calls = |via| calls.iter().any(|&call| takes(via, Some(call)));
    let has_calls = takes_calls(Via::Constructor) || takes_calls(Via::SearchParams);
    let entry_points = Via::ALL.iter().filter(|&&via| takes(via, None)).map(|via| via.name());
    Capabilities::from_names(entry_points.chain(has_calls.then_some("searchParams")))
}

#[cfg(test)]
mod tests {
    use urlproof_engines::Engine;

    use super::*;

    /// Shows what it was asked, and with `IS_WHOLE` takes everything.
    struct Echo<const IS_WHOLE: bool>(String);

    impl<const IS_WHOLE: bool> Parser for Echo<IS_WHOLE> {
        const NAME: &str = "echo";

        fn parse(input: &str, base: Option<&str>) -> Option<Self> {
            assert!(input != "panic", "out of order");
            (input != "bad").then(|| Self(format!("{input} {base:?}")))
        }

        fn get(&self, getter: Getter) -> Option<Cow<'_, str>> {
            (getter == Getter::Host && !self.0.starts_with("mute")).then(|| self.0.as_str().into())
        }

        fn set(&mut self, setter: Setter, value: &str) -> Result<(), Unsupported> {
            self.call(Op::Set(setter, value))
        }

        fn call(&mut self, call: Op<'_>) -> Result<(), Unsupported> {
            IS_WHOLE.then(|| self.0 += &format!(" {}", call.name())).ok_or(Unsupported)
        }

        fn can_parse(input: &str, _: Option<&str>) -> Result<bool, Unsupported> {
            IS_WHOLE.then_some(input != "bad").ok_or(Unsupported)
        }

        fn search_params(input: &str, calls: &[Op<'_>]) -> Result<String, Unsupported> {
            IS_WHOLE.then(|| format!("{input} {calls:?}")).ok_or(Unsupported)
        }

        fn parse_with_encoding(
            input: &str,
            _: Option<&str>,
            label: &str,
        ) -> Result<Option<Self>, Unsupported> {
            IS_WHOLE.then(|| Some(Self(format!("{input} {label}")))).ok_or(Unsupported)
        }
    }

    fn answer<P: Parser>(case: &str) -> String {
        let observation = P::engine().observe_one(&serde_json::from_str(case).unwrap());
        serde_json::to_string(&observation).unwrap()
    }

    #[test]
    fn each_kind_of_case_reaches_its_method_or_is_skipped() {
        for (case, whole) in [
            (
                r#"{"input": "a", "base": "b", "ops": [["hash", ""], ["searchParams.sort"]]}"#,
                r#"{"host":"a Some(\"b\") hash searchParams.sort"}"#,
            ),
            (r#"{"input": "a", "via": "canParse"}"#, r#"{"parses":true}"#),
            (r#"{"input": "bad", "via": "canParse"}"#, r#"{"failure":true}"#),
            (r#"{"input": "a", "encoding": "big5"}"#, r#"{"host":"a big5"}"#),
            (
                r#"{"input": "a", "via": "URLSearchParams", "ops": [["searchParams.sort"]]}"#,
                r#"{"searchParams":"a [Sort]"}"#,
            ),
            (r#"{"input": "a", "via": "area"}"#, r#"{"unsupported":true}"#),
        ] {
            assert_eq!(answer::<Echo<true>>(case), whole);
            assert_eq!(answer::<Echo<false>>(case), r#"{"unsupported":true}"#);
        }
        assert_eq!(answer::<Echo<false>>(r#"{"input": "bad"}"#), r#"{"failure":true}"#);
    }

    #[test]
    fn capabilities_follow_the_methods() {
        let names = |engine: InProcess| engine.capabilities().names().collect::<Vec<_>>();
        assert_eq!(names(Echo::<false>::engine()), ["parse"]);
        assert_eq!(
            names(Echo::<true>::engine()),
            ["searchParams", "parse", "canParse", "URLSearchParams"]
        );
    }

    #[test]
    fn a_panic_is_a_crash_with_its_place_and_so_is_a_url_with_no_getter() {
        let crash = answer::<Echo<false>>(r#"{"input": "panic"}"#);
        assert!(crash.contains("parser.rs:") && crash.contains("out of order"), "{crash}");
        assert_eq!(answer::<Echo<false>>(r#"{"input": "mute"}"#), r#"{"crash":"gave no getter"}"#);
    }
}
