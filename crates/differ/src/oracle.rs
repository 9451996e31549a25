//! Lets many searches share one engine's batches.
//!
//! A search is an `async fn` that awaits the engine's answers. [`run_together`] advances all of them
//! to their next question and asks those in one batch, so a browser's round trip is paid once.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use urlproof_engines::{Case, Engine, EngineError, InProcess, Observation};

use crate::symptom::{Difference, Question};

#[derive(Clone, Copy)]
pub(crate) enum Oracle<'a> {
    /// Answers at once.
    Direct(&'a InProcess),
    Batched(&'a Queue),
}

#[derive(Default)]
pub(crate) struct Queue {
    asked: RefCell<Vec<Case>>,
    answers: RefCell<Vec<Observation>>,
    searches: Cell<usize>,
}

impl Oracle<'_> {
    pub(crate) fn is_batched(self) -> bool {
        matches!(self, Self::Batched(_))
    }

    /// How many questions are worth asking ahead, though only the first useful answer is kept. The
    /// fewer searches share a batch, the more its round trip costs each of them. The longer `case`
    /// is, the more a wasted question costs.
    pub(crate) fn lookahead(self, case: &Case) -> usize {
        let weight = 1 + case.texts().map(str::len).sum::<usize>() / 24;
        match self {
            Self::Direct(_) => 1,
            Self::Batched(queue) => (256 / weight / queue.searches.get().max(1)).max(2),
        }
    }

    /// For each question, how the engine differs from the standard, if it does.
    pub(crate) async fn ask(self, questions: Vec<Question>) -> Vec<Option<Difference>> {
        let answers: Vec<_> = match self {
            _ if questions.is_empty() => Vec::new(),
            Self::Direct(engine) => {
                questions.iter().map(|question| engine.observe_one(&question.case)).collect()
            }
            Self::Batched(queue) => {
                let start = queue.asked.borrow().len();
                queue
                    .asked
                    .borrow_mut()
                    .extend(questions.iter().map(|question| question.case.clone()));
                let mut has_waited = false;
                poll_fn(|_| {
                    if std::mem::replace(&mut has_waited, true) {
                        Poll::Ready(())
                    } else {
                        Poll::Pending
                    }
                })
                .await;
                let mine = &mut queue.answers.borrow_mut()[start..][..questions.len()];
                mine.iter_mut()
                    .map(|answer| std::mem::replace(answer, Observation::Unsupported))
                    .collect()
            }
        };
        questions
            .into_iter()
            .zip(answers)
            .map(|(question, answer)| question.answered(answer))
            .collect()
    }

    /// Like [`Self::ask`], for cases that the model has yet to see.
    pub(crate) async fn compare(
        self,
        cases: impl IntoIterator<Item = Case>,
    ) -> Vec<Option<Difference>> {
        self.ask(cases.into_iter().map(Question::new).collect()).await
    }
}

/// Runs a search whose oracle is direct.
pub(crate) fn run_directly<T>(search: impl Future<Output = T>) -> T {
    match pin!(search).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => unreachable!("a direct oracle never waits"),
    }
}

/// Runs searches whose oracle is `queue`, and returns their results in order.
pub(crate) fn run_together<F: Future>(
    engine: &mut dyn Engine,
    queue: &Queue,
    searches: impl IntoIterator<Item = F>,
) -> Result<Vec<F::Output>, EngineError> {
    let mut running: Vec<(usize, Pin<Box<F>>)> =
        searches.into_iter().map(Box::pin).enumerate().collect();
    let mut results: Vec<_> = running.iter().map(|_| None).collect();
    let mut context = Context::from_waker(Waker::noop());
    loop {
        queue.searches.set(running.len());
        running.retain_mut(|(index, search)| match search.as_mut().poll(&mut context) {
            Poll::Ready(result) => {
                results[*index] = Some(result);
                false
            }
            Poll::Pending => true,
        });
        if running.is_empty() {
            return Ok(results.into_iter().flatten().collect());
        }
        queue.answers.replace(engine.observe(&queue.asked.take())?);
    }
}
