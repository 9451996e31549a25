//! What the standard makes of one case, and why.

mod ops;
mod path;
mod render;

use serde::Serialize;
use urlproof_differ::{Field, StepRef, blame, guess_title};
use urlproof_engines::{Case, EngineInfo, Getter, Observation, builtin, referee};
use urlproof_runner::files::{self, FORMAT};
use urlproof_spec::{
    Component, Effect, Pass, Role, Stage, Step, StepName, Trace, Untraced, ValidationError,
};

use self::ops::OpStory;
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
    /// The pairs of `searchParams` in the end, if the case calls it or its query has pairs.
    #[serde(skip_serializing_if = "Option::is_none")]
    list: Option<Vec<(String, String)>>,
    /// What the standard leaves open, and is therefore not compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    exemption: Option<&'static str>,
    setters: Vec<OpStory>,
    validation_errors: Vec<Invalidity>,
    engines: Vec<Answer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<TracedStep>>,
    #[serde(skip)]
    passes: Vec<Pass>,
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
    /// A guess at what the engine does.
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<String>,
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
        let (result, exemption) = referee::judge(case, &mut trace);
        let passes = trace.passes();
        let url = builtin::run_model(case, &mut Untraced);
        let (path, why) = match &url {
            Ok(url) => (Some(PathStory::of(url, passes)), path::reasons(passes)),
            Err(failure) => {
                let last = passes
                    .iter()
                    .rfind(|pass| !matches!(pass.stage, Stage::Via(_)))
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
        also.extend(entry_point_steps(case, passes).map(StepRef::from));
        let has_pairs =
            result.get(Getter::Search).is_some_and(|search| search.contains(['=', '&']));
        Self {
            list: ops::list_of(&result).filter(|_| has_pairs || case.has_calls()),
            exemption: exemption.map(|exemption| exemption.reason()),
            format: FORMAT,
            case: case.clone(),
            result,
            path,
            also,
            setters: ops::stories(case, passes, &why),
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
            title: blame.and_then(|_| guess_title(&self.case, &actual)),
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

/// What an entry point does that the constructor does not: pass over a `<base>`, or give a result of
/// its own.
fn entry_point_steps(case: &Case, passes: &[Pass]) -> impl Iterator<Item = Step> {
    let base = passes.iter().filter(|pass| pass.stage == Stage::Base && case.via.is_element());
    let passed_over = special_cases(base)
        .into_iter()
        .filter(|it| matches!(it.id(), StepName::FrozenBaseInvalid | StepName::FrozenBaseBlocked));
    let results =
        passes.iter().filter(|pass| matches!(pass.stage, Stage::Via(_)) && pass.text.is_empty());
    passed_over.chain(results.flat_map(|pass| &pass.records).map(|record| record.step))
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
        Stage::Call => "searchParams call".to_owned(),
        Stage::Via(via) if via.is_element() => format!("<{via}> element"),
        Stage::Via(via) => format!("URL.{via}"),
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
