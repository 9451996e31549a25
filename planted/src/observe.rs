//! Runs a case on a copy of the model. It is compiled once for each copy.

use std::iter;

use urlproof_engines::{Capabilities, Case, Getter, Observation};

use super::model::{Object, Op, Untraced, Via};

pub(crate) fn observe(case: &Case) -> Observation {
    let encoding = crate::observe_real::encoding_of(case);
    let Some(encoding) = encoding.filter(|_| Capabilities::ALL.allows(case)) else {
        return Observation::Unsupported;
    };
    let via = Via::from_name(case.via.name()).expect("the copy has the same entry points");
    let ops = case.all_ops().map(|op| {
        Op::from_parts(op.name(), &Vec::from_iter(op.arguments()))
            .expect("the copy has the same ops")
    });
    match Object::run(via, &case.input, case.base.as_deref(), encoding, ops, &mut Untraced) {
        Err(_) => Observation::Failure,
        Ok(_) if via == Via::CanParse => Observation::Parses,
        Ok(object) => {
            let values = object.getters(&mut Untraced);
            // A getter that a mutant leaves out would not be compared, so it is taken as empty.
            let values = values.iter().chain(iter::repeat(""));
            let is_offered = |getter: &Getter| match getter {
                Getter::SearchParams => !via.is_element(),
                _ => via != Via::SearchParams,
            };
            Observation::Url(Getter::ALL.iter().copied().filter(is_offered).zip(values).collect())
        }
    }
}
