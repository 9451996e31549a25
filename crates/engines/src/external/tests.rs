//! The search for the case behind a fault, on an engine that takes no real time.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{Fault, Greeting, Launch, Session, Supervisor};
use crate::{
    Capabilities, Case, Engine, EngineError, EngineInfo, Getter, Observation, Options, Via,
};

const TIMEOUT: Duration = Duration::from_secs(1000);

#[derive(Default)]
struct Costs {
    launches: usize,
    waited: Duration,
    notes: Vec<String>,
}

/// It answers with the input as the href, unless the input names a fault.
#[derive(Clone, Default)]
struct Scripted {
    /// How many answers it writes at a time.
    chunk: usize,
    is_counted: bool,
    /// Whether it cannot start while another of its processes runs.
    is_exclusive: bool,
    /// Held by a process for as long as it runs.
    _process: Option<Arc<()>>,
    processes: std::sync::Weak<()>,
    /// Which start this process came from, counted from 1.
    life: usize,
    costs: Arc<Mutex<Costs>>,
    stop: Arc<AtomicBool>,
    queue: VecDeque<String>,
    busy_for: Duration,
    answered: usize,
}

impl Launch for Scripted {
    fn launch(&mut self, _: &Options) -> Result<(Greeting, Box<dyn Session>), String> {
        if self.is_exclusive && self.processes.strong_count() > 0 {
            return Err("its port is in use".to_owned());
        }
        let process = Arc::new(());
        self.processes = Arc::downgrade(&process);
        self.costs.lock().unwrap().launches += 1;
        self.life += 1;
        let (info, capabilities) = (EngineInfo::new("scripted", ""), Capabilities::NONE);
        Ok((
            Greeting { info, capabilities },
            Box::new(Self { _process: Some(process), ..self.clone() }),
        ))
    }

    fn remedy(&self) -> &'static str {
        ""
    }
}

impl Session for Scripted {
    fn send(&mut self, cases: &[Case]) {
        self.queue.extend(cases.iter().map(|case| case.input.clone()).filter(|it| it != "silent"));
    }

    fn receive(&mut self, wait: Duration, answers: &mut Vec<Observation>) -> Result<(), Fault> {
        let count = self.chunk.min(self.queue.len());
        let has = |name| self.queue.range(..count).any(|input| input == name);
        if has("crash") {
            return Err(Fault::Died("died".to_owned()));
        }
        let needs = match () {
            _ if count == 0 || has("hang") || has("tired") && self.answered > 20 => Duration::MAX,
            _ if has("starved") && self.life == 1 => TIMEOUT / 2,
            // It runs again as soon as the next process has been started.
            _ if has("paused") && self.costs.lock().unwrap().launches == 1 => Duration::MAX,
            _ if has("slow") => TIMEOUT / 2,
            _ if has("interrupt") => wait,
            _ => Duration::ZERO,
        };
        if self.busy_for < needs {
            self.stop.fetch_or(has("interrupt"), Ordering::Relaxed);
            self.busy_for += wait;
            self.costs.lock().unwrap().waited += wait;
            return Ok(());
        }
        (self.busy_for, self.answered) = (Duration::ZERO, self.answered + count);
        answers.extend(self.queue.drain(..count).map(|input| echo(&input)));
        Ok(())
    }

    fn can_slip(&self) -> bool {
        !self.is_counted
    }
}

fn echo(input: &str) -> Observation {
    Observation::Url([(Getter::Href, input)].into_iter().collect())
}

/// A program that flushes each answer, one that holds answers back, and a browser.
fn kinds() -> [Scripted; 3] {
    [(1, false), (30, false), (30, true)].map(|(chunk, is_counted)| Scripted {
        chunk,
        is_counted,
        ..Scripted::default()
    })
}

fn start(scripted: &Scripted) -> Supervisor {
    let costs = scripted.costs.clone();
    let options = Options {
        timeout: TIMEOUT,
        notify: Arc::new(move |note| costs.lock().unwrap().notes.push(note.to_owned())),
        stop: scripted.stop.clone(),
    };
    Supervisor::start(String::new(), Box::new(scripted.clone()), options).unwrap()
}

fn cases_with(fault: &str) -> Vec<Case> {
    (0..100).map(|it| Case::new(if it == 50 { fault.to_owned() } else { it.to_string() })).collect()
}

/// Checks all answers to a batch with `fault` in it, and returns what they cost.
fn check(scripted: Scripted, is_hurried: bool, fault: &str, expected: &Observation) -> Costs {
    let mut engine = start(&scripted);
    engine.hurry(is_hurried);
    let cases = cases_with(fault);
    let mut wanted: Vec<_> = cases.iter().map(|case| echo(&case.input)).collect();
    wanted[50] = expected.clone();
    assert_eq!(engine.observe(&cases).unwrap(), wanted);
    std::mem::take(&mut scripted.costs.lock().unwrap())
}

#[test]
fn a_hang_costs_one_timeout_and_in_a_hurry_none() {
    for scripted in kinds() {
        let costs = check(scripted.clone(), false, "hang", &Observation::Timeout);
        assert!(costs.waited >= TIMEOUT && costs.waited < TIMEOUT * 11 / 10 && costs.launches <= 4);
        let costs = check(scripted, true, "hang", &Observation::Timeout);
        assert!(costs.waited < TIMEOUT / 100 && costs.launches <= 3);
    }
}

#[test]
fn a_slow_case_is_not_blamed_and_raises_no_note() {
    for scripted in kinds() {
        assert_eq!(check(scripted, false, "slow", &echo("slow")).notes, [""; 0]);
    }
}

#[test]
fn an_engine_that_is_short_of_cpu_keeps_its_process_and_raises_no_note() {
    for (fault, scripted) in
        ["starved", "paused"].into_iter().flat_map(|it| kinds().map(|kind| (it, kind)))
    {
        let mut engine = start(&scripted);
        let cases = cases_with(fault);
        let wanted: Vec<_> = cases.iter().map(|case| echo(&case.input)).collect();
        assert_eq!(engine.observe(&cases).unwrap(), wanted);
        assert_eq!(engine.take_unblamed_fault(), None);
        // Only the first process is slow on this case, so the wait shows that it is still in use.
        let waited = scripted.costs.lock().unwrap().waited;
        engine.observe(&[Case::new("starved")]).unwrap();
        let costs = scripted.costs.lock().unwrap();
        assert!(costs.waited >= waited + TIMEOUT / 2 && costs.notes.is_empty(), "{fault}");
    }
}

#[test]
fn an_engine_that_cannot_run_twice_at_once_still_has_its_hang_found() {
    for kind in kinds() {
        let scripted = Scripted { is_exclusive: true, ..kind };
        check(scripted.clone(), false, "hang", &Observation::Timeout);
        assert_eq!(check(scripted, false, "starved", &echo("starved")).notes, [""; 0]);
    }
}

#[test]
fn in_a_hurry_each_further_fault_costs_one_start() {
    for (fault, scripted) in
        ["crash", "hang"].into_iter().flat_map(|it| kinds().map(|kind| (it, kind)))
    {
        let mut engine = start(&scripted);
        engine.hurry(true);
        let cases = &cases_with(fault)[30..70];
        let launches = [(); 3].map(|()| {
            let answers = engine.observe(cases).unwrap();
            let faults: Vec<_> = (0..40).filter(|&it| answers[it].getters().is_none()).collect();
            assert_eq!(faults, [20]);
            scripted.costs.lock().unwrap().launches
        });
        assert_eq!([launches[1] - launches[0], launches[2] - launches[1]], [1, 1]);
    }
}

#[test]
fn a_hang_that_needs_earlier_cases_is_noted_and_blames_none() {
    for scripted in kinds() {
        let notes = check(scripted, false, "tired", &echo("tired")).notes;
        assert!(notes[0].contains("no case is to blame"));
    }
}

#[test]
fn a_missing_answer_or_a_crash_is_its_cases_alone() {
    for is_hurried in [false, true] {
        for scripted in kinds() {
            check(scripted.clone(), is_hurried, "crash", &Observation::Crash("died".to_owned()));
            if !scripted.is_counted {
                check(scripted, is_hurried, "silent", &Observation::Timeout);
            }
        }
    }
}

#[test]
fn observe_until_fault_ends_at_the_fault_and_counts_what_is_not_sent() {
    for scripted in kinds() {
        let mut cases = cases_with("crash");
        (cases[10].via, cases[51].via) = (Via::A, Via::A);
        let answers = start(&scripted).observe_until_fault(&cases).unwrap();
        assert_eq!((answers.len(), &answers[10]), (51, &Observation::Unsupported));
        assert!(matches!(answers[50], Observation::Crash(_)));
    }
}

#[test]
fn an_interrupted_engine_goes_on_in_step_without_a_restart() {
    for scripted in kinds() {
        let mut engine = start(&scripted);
        assert!(matches!(engine.observe(&cases_with("interrupt")), Err(EngineError::Interrupted)));
        scripted.stop.store(false, Ordering::Relaxed);
        assert_eq!(engine.observe(&[Case::new("next")]).unwrap(), [echo("next")]);
        assert_eq!(scripted.costs.lock().unwrap().launches, 1);
    }
}

#[test]
fn restart_replaces_only_a_process_that_has_seen_a_case() {
    let [scripted, ..] = kinds();
    let mut engine = start(&scripted);
    for launches in [1, 2] {
        engine.restart();
        engine.observe(&[Case::new("a")]).unwrap();
        assert_eq!(scripted.costs.lock().unwrap().launches, launches);
    }
}
