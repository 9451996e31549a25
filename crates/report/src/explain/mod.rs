//! What the standard makes of one case, and why.

mod path;
mod render;

use serde::Serialize;
use urlproof_differ::{Field, StepRef, blame};
use urlproof_engines::{Case, EngineInfo, Observation, builtin};
use urlproof_runner::files::{self, FORMAT};
use urlproof_spec::{Component, Effect, Pass, Role, Stage, Step, Trace, Untraced, ValidationError};

use self::path::PathStory;

/// An account of one case, drawn from the model's trace.
#[derive(Clone, Debug, Serialize)]
pub struct Explanation {
    format: u32,
    case: Case,
    /// What the standard requires.
    result: Observation,
    path: Option<PathStory>,
    /// The steps that made the path what it is, or that refused the input.
    why: Vec<StepRef>,
    /// Other special cases that the parse ran into.
    also: Vec<StepRef>,
    setters: Vec<SetterStory>,
    validation_errors: Vec<Invalidity>,
    engines: Vec<Answer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<TracedStep>>,
    #[serde(skip)]
    passes: Vec<Pass>,
}

#[derive(Clone, Debug, Serialize)]
struct SetterStory {
    setter: &'static str,
    value: String,
    has_changed: bool,
    /// After the call.
    href: String,
    /// The step at which it stopped.
    refusal: Option<StepRef>,
    also: Vec<StepRef>,
}

#[derive(Clone, Debug, Serialize)]
struct Invalidity {
    name: &'static str,
    summary: &'static str,
    link: String,
    /// Which text it is in.
    stage: String,
    text: String,
    /// A byte offset in `text`.
    position: usize,
}

#[derive(Clone, Debug, Serialize)]
struct Answer {
    engine: EngineInfo,
    actual: Observation,
    agrees: bool,
    field: Option<Field>,
    step: Option<StepRef>,
}

#[derive(Clone, Debug, Serialize)]
struct TracedStep {
    stage: String,
    position: usize,
    code_point: Option<char>,
    algorithm: &'static str,
    anchor: &'static str,
    number: &'static str,
    /// What it wrote, in words.
    effect: Option<String>,
}

impl Explanation {
    /// Explains `case`.
    pub fn of(case: &Case) -> Self {
        let mut trace = Trace::default();
        let result = builtin::expected(case, &mut trace);
        let passes = trace.passes();
        let url = builtin::run_model(case, &mut Untraced);
        let (path, why) = match &url {
            Ok(url) => (Some(PathStory::of(url, passes)), path::reasons(passes)),
            Err(failure) => {
                let last = passes
                    .last()
                    .filter(|pass| pass.stage == Stage::Base)
                    .and_then(|pass| pass.records.last());
                (None, [failure.step].into_iter().chain(last.map(|record| record.step)).collect())
            }
        };
        let input = passes.iter().filter(|pass| pass.stage == Stage::Input);
        let mut also: Vec<_> = input.flat_map(|pass| beside_the_path(pass, &why)).collect();
        if url.as_ref().is_ok_and(|url| url.scheme() == "blob") {
            let origin = passes.iter().filter(|pass| pass.stage == Stage::Origin);
            also.extend(special_cases(origin).into_iter().map(StepRef::from));
        }
        Self {
            format: FORMAT,
            case: case.clone(),
            result,
            path,
            also,
            setters: setter_stories(case, passes, &why),
            why: path::plain_backslash(passes)
                .into_iter()
                .chain(why.into_iter().map(StepRef::from))
                .collect(),
            validation_errors: passes.iter().flat_map(invalidities).collect(),
            engines: Vec::new(),
            trace: None,
            passes: passes.to_vec(),
        }
    }

    /// Sets an engine's answer beside the standard's.
    pub fn add_answer(&mut self, engine: EngineInfo, actual: Observation) {
        let blame = blame(&self.case, &actual);
        let agrees = blame.is_none()
            && actual != Observation::Unsupported
            && self.result != Observation::Unsupported;
        self.engines.push(Answer {
            engine,
            actual,
            agrees,
            field: blame.map(|it| it.field),
            step: blame.map(|it| it.step.into()),
        });
    }

    /// Includes every step that the model took.
    pub fn include_trace(&mut self) {
        let steps = self.passes.iter().flat_map(|pass| {
            pass.records.iter().map(|record| TracedStep {
                stage: stage_name(pass.stage),
                position: record.position,
                code_point: record.code_point,
                algorithm: record.step.algorithm(),
                anchor: record.step.anchor(),
                number: record.step.number(),
                effect: effect_in_words(record.effect, &record.text),
            })
        });
        self.trace = Some(steps.collect());
    }

    /// For programs.
    pub fn to_json(&self) -> String {
        files::to_reviewable_json(self, 2)
    }
}

/// The notable steps of `passes`, each once.
fn special_cases<'a>(passes: impl IntoIterator<Item = &'a Pass>) -> Vec<Step> {
    let mut steps = Vec::new();
    for record in passes.into_iter().flat_map(|pass| &pass.records) {
        if record.step.role() == Role::Notable && !steps.contains(&record.step) {
            steps.push(record.step);
        }
    }
    steps
}

/// The special cases of a pass that are not about the path, and the ordinary steps that matter here:
/// they changed what was typed, or let a domain through that is not valid.
fn beside_the_path(pass: &Pass, told: &[Step]) -> Vec<StepRef> {
    let mut steps = special_cases([pass]);
    for record in &pass.records {
        let matters = match record.effect {
            Effect::Append(Component::Username | Component::Password) => record.text.len() > 1,
            Effect::Set(Component::Host) if record.step.anchor() == "concept-domain-to-ascii" => {
                !pass.text.contains(&record.text)
                    || pass
                        .validation_errors
                        .iter()
                        .any(|(error, _)| *error == ValidationError::DomainToAscii)
            }
            Effect::Append(Component::Query) => !pass.text.contains(&record.text),
            _ => false,
        };
        if matters && !steps.contains(&record.step) {
            steps.push(record.step);
        }
    }
    steps
        .into_iter()
        .filter(|step| !told.contains(step) && !path::is_about_path(*step))
        .map(StepRef::from)
        .collect()
}

fn setter_stories(case: &Case, passes: &[Pass], told: &[Step]) -> Vec<SetterStory> {
    let mut start = case.clone();
    start.ops.clear();
    let Ok(mut url) = builtin::run_model(&start, &mut Untraced) else {
        return Vec::new();
    };
    let setter_passes = passes.iter().filter(|pass| matches!(pass.stage, Stage::Setter(_)));
    let story = |((setter, value), pass): (&(_, String), &Pass)| {
        let before = url.clone();
        url.set(*setter, value, &mut Untraced);
        let refusal = pass.records.iter().find(|record| record.step.role() == Role::Refusal);
        let mut also = beside_the_path(pass, told);
        if also.is_empty()
            && url != before
            && !pass.records.iter().any(|record| told.contains(&record.step))
        {
            also.extend(
                pass.records
                    .iter()
                    .rfind(|record| record.effect != Effect::None)
                    .map(|record| StepRef::from(record.step)),
            );
        }
        SetterStory {
            setter: setter.name(),
            value: value.clone(),
            has_changed: url != before,
            href: url.serialize(&mut Untraced),
            refusal: refusal.map(|record| record.step.into()),
            also,
        }
    };
    case.ops.iter().zip(setter_passes).map(story).collect()
}

fn invalidities(pass: &Pass) -> impl Iterator<Item = Invalidity> {
    /// Each holds the text, so a long text with many errors would take quadratic space.
    const MAX_ERRORS: usize = 100;

    pass.validation_errors.iter().take(MAX_ERRORS).map(|&(error, position)| Invalidity {
        name: error.name(),
        summary: error.summary(),
        link: error.link(),
        stage: stage_name(pass.stage),
        text: pass.text.clone(),
        position: position.min(pass.text.len()),
    })
}

fn stage_name(stage: Stage) -> String {
    match stage {
        Stage::Base => "base".to_owned(),
        Stage::Input => "input".to_owned(),
        Stage::Setter(setter) => format!("{setter} setter"),
        Stage::Href => "href getter".to_owned(),
        Stage::Origin => "origin getter".to_owned(),
        _ => "searchParams getter".to_owned(),
    }
}

fn effect_in_words(effect: Effect, text: &str) -> Option<String> {
    let component = match effect.component()? {
        Component::Segment => "buffer".to_owned(),
        other => format!("{other:?}").to_lowercase(),
    };
    let text = crate::contrast::quoted(text);
    Some(match effect {
        Effect::Append(_) => format!("{component} += {text}"),
        Effect::Remove(_) => format!("{component} -= {text}"),
        Effect::Clear(_) => format!("{component} = null"),
        _ => format!("{component} = {text}"),
    })
}
