//! The model, as an engine.

use encoding_rs::UTF_8;
use urlproof_spec::{Failure, Object, STANDARD_COMMIT, Tracer, Untraced, Url};

use crate::{Capabilities, Case, EngineInfo, Getters, InProcess, Observation, Via};

/// The model of the standard. Its version is the standard's commit.
pub fn spec() -> InProcess {
    let info = EngineInfo::new("spec", &STANDARD_COMMIT[..7]);
    InProcess::new(info, |case| observe_model(case, &mut Untraced).0)
        .with_capabilities(Capabilities::ALL)
}

/// Parses the case's input with the model, and applies its ops. An element whose URL ends up null
/// gives the failure that made it so. `URLSearchParams` gives `about:blank`, with the list as its
/// query.
pub fn run_model(case: &Case, tracer: &mut impl Tracer) -> Result<Url, Failure> {
    run(case, tracer)?.into_url()
}

/// The model's answer, and whether the standard leaves its origin open.
pub(crate) fn observe_model(case: &Case, tracer: &mut impl Tracer) -> (Observation, bool) {
    if case.resolved_encoding().is_none() || !Capabilities::ALL.allows(case) {
        return (Observation::Unsupported, false);
    }
    match run(case, tracer) {
        Err(_) => (Observation::Failure, false),
        Ok(_) if case.via == Via::CanParse => (Observation::Parses, false),
        Ok(object) if case.via == Via::SearchParams => {
            (super::list_observation(&object.getters(tracer).text), false)
        }
        Ok(object) => {
            let mut values = object.getters(tracer);
            let getters = Getters::from_ends(std::mem::take(&mut values.text), values.ends());
            (Observation::Url(getters), values.is_origin_unspecified)
        }
    }
}

fn run(case: &Case, tracer: &mut impl Tracer) -> Result<Object, Failure> {
    let encoding = case.resolved_encoding().unwrap_or(UTF_8);
    Object::run(case.via, &case.input, case.base.as_deref(), encoding, case.all_ops(), tracer)
}
