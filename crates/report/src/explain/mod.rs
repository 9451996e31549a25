//! What the standard makes of one case, and why.

mod changes;
mod ops;
mod path;
mod reasons;
mod render;
mod subject;

use serde::Serialize;
use urlproof_differ::{Field, StepRef, blame, guess_title};
use urlproof_engines::{Case, EngineInfo, Getter, Observation, Via, builtin, referee};
use urlproof_runner::files::{self, FORMAT};
use urlproof_spec::{Component, Effect, Pass, Role, Stage, Step, StepName, Trace, Untraced};

use self::ops::OpStory;
use self::path::PathStory;
use self::reasons::Dispute;
use self::subject::Subject;

/// An account of one case, drawn from the model's trace.
#[derive(Clone, Debug, Serialize)]
pub struct Explanation {
    format: u32,
    case: Case,
    /// What the standard requires.
    result: Observation,
    path: Option<PathStory>,
    /// The steps that refused the input, or that made the part in which engines differ, or the unusual
    /// parts, or else the path.
    why: Vec<StepRef>,
    /// Other special cases that the parse ran into.
    also: Vec<StepRef>,
    /// The changes of the standard that decide the case, the newest first.
    standard_changes: Vec<changes::Change>,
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
    /// The step at which the model fails.
    #[serde(skip)]
    refusal: Option<Step>,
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
        let has_pairs =
            result.get(Getter::Search).is_some_and(|search| search.contains(['=', '&']));
        let is_list = case.via == Via::SearchParams;
        let mut explanation = Self {
            list: ops::list_of(&result).filter(|_| is_list || has_pairs || case.has_calls()),
            exemption: exemption.map(|exemption| exemption.reason()),
            format: FORMAT,
            case: case.clone(),
            result,
            path: url.as_ref().ok().filter(|_| !is_list).map(|url| PathStory::of(url, passes)),
            refusal: url.err().map(|failure| failure.step),
            why: Vec::new(),
            also: Vec::new(),
            standard_changes: Vec::new(),
            setters: Vec::new(),
            validation_errors: passes.iter().flat_map(invalidities).collect(),
            engines: Vec::new(),
            trace: None,
            passes: passes.to_vec(),
        };
        explanation.choose_steps();
        explanation
    }

    /// Sets an engine's answer beside the standard's. If it differs, the explanation then leads
    /// with the part of the URL in which it does.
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
        if blame.is_some() {
            self.choose_steps();
        }
    }

    fn choose_steps(&mut self) {
        let Self { case, result, passes, engines, .. } = &*self;
        let mut dispute = Dispute::default();
        engines.iter().for_each(|answer| dispute.add(result, &answer.actual));
        let is_blob = result.get(Getter::Protocol) == Some("blob:");
        let is_shown = |getter: Getter| {
            getter != Getter::Origin
                || is_blob
                || engines.iter().any(|it| result.differing(&it.actual).eq([getter]))
        };
        let changes = changes::of(case, result, passes, is_shown);
        let changed: Vec<_> = changes.iter().map(|change| change.deciding_step).collect();

        let [mut why, mut also] = match self.refusal {
            Some(step) => [why_refused(step, passes), Vec::new()],
            None if case.via == Via::SearchParams => {
                let parsing = passes.iter().take_while(|pass| pass.stage != Stage::Call);
                [parsing.flat_map(ops::each_step).collect(), Vec::new()]
            }
            None => reasons::of_url(passes, &dispute, &changed),
        };
        if is_blob {
            let origin = passes.iter().filter(|pass| pass.stage == Stage::Origin);
            why.splice(..0, special_cases(origin).into_iter().map(StepRef::from));
        }
        also.extend(
            entry_point_steps(case, passes).map(StepRef::from).filter(|it| !why.contains(it)),
        );
        self.setters = ops::stories(case, passes, &[&why[..], &also].concat());
        (self.why, self.also, self.standard_changes) = (why, also, changes);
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

fn why_refused(step: Step, passes: &[Pass]) -> Vec<StepRef> {
    let last = passes.iter().rfind(|pass| !matches!(pass.stage, Stage::Via(_)));
    let of_base = last.filter(|pass| pass.stage == Stage::Base).and_then(|it| it.records.last());
    // These say why the host was read in a way that fails.
    let is_cause = |it: &Step| matches!(it.id(), StepName::HostNumber | StepName::HostDecode);
    let causes = special_cases(last)
        .into_iter()
        .filter(is_cause)
        .filter(|_| Subject::of_step(step) == Subject::Host);
    let others = causes.chain(of_base.map(|record| record.step)).map(StepRef::from);
    [reasons::of_refusal(step, passes)].into_iter().chain(others).collect()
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
        Stage::Via(Via::SearchParams) => "URLSearchParams".to_owned(),
        Stage::Via(via) if via.is_element() => format!("<{via}> element"),
        Stage::Via(via) => format!("URL.{via}"),
        _ => "urlencoded parser".to_owned(),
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
