//! The story of each setter and call on `searchParams`.

use serde::Serialize;
use urlproof_differ::StepRef;
use urlproof_engines::{Case, Getter, Observation, Op, Via, builtin, referee};
use urlproof_spec::{Effect, Pass, Role, Stage, Untraced, urlencoded};

use super::reasons::{self, Reasons};

/// Each story runs the model on all the ops before it.
pub(super) const MAX_STORIES: usize = 200;

#[derive(Clone, Debug, Serialize)]
pub(super) struct OpStory {
    /// The op's name.
    pub(super) setter: &'static str,
    /// A setter's value, or a call's last argument.
    value: String,
    /// The op as JavaScript.
    #[serde(skip)]
    pub(super) code: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    arguments: Option<Vec<String>>,
    pub(super) has_changed: bool,
    /// After the op. A list without a URL has its string here.
    pub(super) href: String,
    /// The pairs of `searchParams` after a call, or after a setter that changed them in a case with calls.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) list: Option<Vec<(String, String)>>,
    /// The step at which it stopped.
    pub(super) refusal: Option<StepRef>,
    pub(super) also: Vec<StepRef>,
}

/// The pairs of `searchParams`, if the observation has that getter.
pub(super) fn list_of(observation: &Observation) -> Option<Vec<(String, String)>> {
    observation.get(Getter::SearchParams).map(|list| urlencoded::parse(list, &mut Untraced))
}

/// `told` are the steps that the explanation has elsewhere.
pub(super) fn stories(case: &Case, passes: &[Pass], told: &[StepRef]) -> Vec<OpStory> {
    let mut so_far = case.clone();
    so_far.clear_ops();
    let mut literals = case.literals(200).into_iter().skip(so_far.texts().count());
    let mut before = (href_of(&so_far), list_of(&referee::expected(&so_far, &mut Untraced)));
    let is_op = |pass: &Pass| matches!(pass.stage, Stage::Setter(_) | Stage::Call);
    let story = |(op, (place, pass)): (Op<'_>, (usize, &Pass))| {
        so_far.push_op(op);
        let after = (href_of(&so_far), list_of(&referee::expected(&so_far, &mut Untraced)));
        let (href, list) = std::mem::replace(&mut before, after.clone());
        let (is_call, has_changed) = (pass.stage == Stage::Call, after.0 != href);
        let reparse = passes
            .get(place + 1)
            .filter(|next| matches!(next.stage, Stage::Via(_)) && !next.text.is_empty());
        let mut also =
            if is_call { each_step(pass) } else { setter_steps(pass, told, has_changed) };
        also.extend(
            reparse.and_then(|pass| pass.records.last()).map(|record| StepRef::from(record.step)),
        );
        let arguments =
            literals.by_ref().take(op.arguments().count()).collect::<Vec<_>>().join(", ");
        OpStory {
            setter: op.name(),
            value: op.arguments().last().unwrap_or_default().to_owned(),
            code: if is_call {
                format!("{}({arguments})", op.name())
            } else {
                format!("{} = {arguments}", op.name())
            },
            arguments: is_call.then(|| op.arguments().map(String::from).collect()),
            has_changed,
            list: after.1.filter(|now| is_call || case.has_calls() && list.as_ref() != Some(now)),
            href: after.0,
            refusal: pass
                .records
                .iter()
                .find(|it| it.step.role() == Role::Refusal)
                .map(|it| reasons::of_refusal(it.step, std::slice::from_ref(pass))),
            also,
        }
    };
    let op_passes = passes.iter().enumerate().filter(|(_, pass)| is_op(pass));
    case.all_ops().zip(op_passes).take(MAX_STORIES).map(story).collect()
}

/// An element has an `href` even where it has no URL.
fn href_of(case: &Case) -> String {
    match builtin::run_model(case, &mut Untraced) {
        Ok(url) if case.via == Via::SearchParams => url.query().unwrap_or_default().to_owned(),
        Ok(url) => url.serialize(&mut Untraced),
        Err(_) => {
            referee::expected(case, &mut Untraced).get(Getter::Href).unwrap_or_default().to_owned()
        }
    }
}

/// A call takes few steps, and all say something.
pub(super) fn each_step(pass: &Pass) -> Vec<StepRef> {
    let mut steps = Vec::new();
    for record in &pass.records {
        if !steps.contains(&record.step) {
            steps.push(record.step);
        }
    }
    steps.into_iter().map(StepRef::from).collect()
}

/// A setter's special cases, or else the step that made its change.
fn setter_steps(pass: &Pass, told: &[StepRef], has_changed: bool) -> Vec<StepRef> {
    let is_told = |step: &StepRef| told.contains(step);
    let mut steps = Reasons::of(pass, &[], |_| true).into_steps();
    let is_explained = !steps.is_empty() || each_step(pass).iter().any(is_told);
    steps.retain(|step| !is_told(step));
    if has_changed && !is_explained {
        let last_write = pass.records.iter().rfind(|record| record.effect != Effect::None);
        steps.extend(last_write.map(|record| StepRef::from(record.step)));
    }
    steps
}
