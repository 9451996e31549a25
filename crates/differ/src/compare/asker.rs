//! Lets many searches share one engine's batches.
//!
//! A search is an `async fn` that awaits the engine's answers. [`run_together`] advances all of them
//! to their next question and asks those in one batch, so a browser's round trip is paid once.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use urlproof_engines::{Case, EngineError, Getter, InProcess, Observation, Only};

use super::{Answer, Goal, Outcome, Question};

/// A search that is boxed, so that its code is compiled once and not into each of its callers.
pub(crate) type Search<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;

/// What a search asks the engine through.
#[derive(Clone, Copy)]
pub(crate) struct Asker<'a> {
    pub(crate) route: Route<'a>,
    pub(crate) goal: Goal,
}

#[derive(Clone, Copy)]
pub(crate) enum Route<'a> {
    /// Answers at once.
    Direct(&'a Functions),
    Batched(&'a Queue),
}

/// An engine in this process, and its baseline if it has one.
#[derive(Clone)]
pub(crate) struct Functions {
    pub(crate) new: InProcess,
    pub(crate) old: Option<InProcess>,
    pub(crate) only: Only,
}

#[derive(Default)]
pub(crate) struct Queue {
    asked: RefCell<Vec<Case>>,
    answers: RefCell<Vec<Answer>>,
    searches: Cell<usize>,
}

impl Functions {
    pub(crate) fn new(new: InProcess, old: Option<InProcess>) -> Self {
        Self { new, old, only: Only::ALL }
    }

    #[inline]
    pub(crate) fn answer(&self, case: &Case) -> Answer {
        let ask = |engine: &InProcess| narrowed(self.only, case, engine.observe_one(case));
        Answer { new: ask(&self.new), old: self.old.as_ref().map(ask) }
    }
}

/// An engine's observation as it is judged: with only the getters of `only`.
#[inline]
pub(crate) fn narrowed(only: Only, case: &Case, mut observation: Observation) -> Observation {
    if let Observation::Url(getters) = &mut observation {
        // A URL without any getter agrees with every other, and so would pass for right.
        if getters.iter().next().is_none() {
            return Observation::Unsupported;
        }
        if !only.is_all() {
            let says_refused = case.via.is_element() && getters.get(Getter::Protocol) == Some(":");
            let is_kept = |it: Getter| only.has(it) || it == Getter::Protocol && says_refused;
            Getter::ALL.iter().filter(|&&it| !is_kept(it)).for_each(|&it| getters.remove(it));
        }
    }
    observation
}

impl Asker<'_> {
    /// How many questions are worth asking ahead, though only the first useful answer is kept. The
    /// fewer searches share a batch, the more its round trip costs each of them. The longer `case`
    /// is, the more a wasted question costs.
    pub(crate) fn lookahead(self, case: &Case) -> usize {
        let weight = 1 + case.texts().map(str::len).sum::<usize>() / 24;
        match self.route {
            Route::Direct(_) => 1,
            Route::Batched(queue) => (64 / weight / queue.searches.get().max(1)).max(2),
        }
    }

    pub(crate) async fn answers(self, cases: impl Iterator<Item = &Case>) -> Vec<Answer> {
        let queue = match self.route {
            Route::Direct(functions) => return cases.map(|case| functions.answer(case)).collect(),
            Route::Batched(queue) => queue,
        };
        let start = queue.asked.borrow().len();
        queue.asked.borrow_mut().extend(cases.cloned());
        let end = queue.asked.borrow().len();
        let mut must_wait = start < end;
        poll_fn(|_| if std::mem::take(&mut must_wait) { Poll::Pending } else { Poll::Ready(()) })
            .await;
        let mut answers = queue.answers.borrow_mut();
        (start..end)
            .map(|place| std::mem::replace(&mut answers[place], Answer::NOT_ASKED))
            .collect()
    }

    pub(crate) async fn ask(self, questions: Vec<Question>) -> Vec<Outcome> {
        let answers = self.answers(questions.iter().map(|question| &question.case)).await;
        let judge = |(question, answer): (Question, _)| question.judge(answer, self.goal);
        questions.into_iter().zip(answers).map(judge).collect()
    }

    /// Like [`Self::ask`], for cases that the referee has yet to see.
    pub(crate) async fn compare(self, cases: impl IntoIterator<Item = Case>) -> Vec<Outcome> {
        self.ask(cases.into_iter().map(Question::new).collect()).await
    }

    /// Those of `cases` that differ.
    #[cfg(test)]
    pub(crate) async fn differences(
        self,
        cases: impl IntoIterator<Item = Case>,
    ) -> Vec<super::Difference> {
        self.compare(cases).await.into_iter().filter_map(Outcome::difference).collect()
    }
}

/// Runs a search whose route is direct.
pub(crate) fn run_directly<T>(search: impl Future<Output = T>) -> T {
    match pin!(search).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => unreachable!("a direct route never waits"),
    }
}

/// Runs searches whose route is `queue`, and returns their results in order.
pub(super) fn run_together<F: Future>(
    queue: &Queue,
    searches: impl IntoIterator<Item = F>,
    mut answer: impl FnMut(Vec<Case>) -> Result<Vec<Answer>, EngineError>,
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
        queue.answers.replace(answer(queue.asked.take())?);
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::builtin;

    use super::*;

    #[test]
    fn searches_share_batches_and_get_their_own_answers() {
        let (queue, mut sizes) = (Queue::default(), Vec::new());
        let asker = Asker { route: Route::Batched(&queue), goal: Goal::Wrong };
        let search = async |inputs: &[&str]| {
            let mut wrong = Vec::new();
            for input in inputs {
                wrong.push(asker.differences([Case::new(*input)]).await.len());
            }
            wrong
        };
        let functions = Functions::new(builtin::url(), None);
        let found = run_together(&queue, [search(&["a:", "a: ?"]), search(&["a://@"])], |cases| {
            sizes.push(cases.len());
            Ok(cases.iter().map(|case| functions.answer(case)).collect())
        });
        assert_eq!((found.unwrap(), sizes), (vec![vec![0, 1], vec![1]], vec![2, 1]));
    }
}
