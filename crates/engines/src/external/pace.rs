//! How long an engine may be silent before it is worth looking for a case that hangs.

use std::time::Duration;

/// What is known of an engine's speed. No limit that comes from here ever blames a case by itself,
/// unless the engine is hurried.
#[derive(Default)]
pub(super) struct Pace {
    /// The longest recent silence that an answer ended. It fades with each exchange.
    silence: Duration,
    /// The same for the first answer of a new process, which may still be loading.
    first_silence: Duration,
    /// How long the last start took.
    launch: Duration,
    /// What the limit has gained from stalls that no case explained.
    slack: Duration,
}

impl Pace {
    /// How long to wait for the next answer to cases with `bytes` of text.
    pub(super) fn limit(&self, bytes: usize, is_new: bool, is_hurried: bool) -> Duration {
        let silence = if is_new { self.silence.max(self.first_silence) } else { self.silence };
        let expected = 4 * silence + Duration::from_nanos(250 * bytes as u64);
        // A false alarm costs a start, so the dearer that is, the longer it pays to wait.
        if is_hurried {
            expected + Duration::from_millis(150) + self.launch / 4
        } else {
            expected + Duration::from_millis(250) + self.launch + self.slack
        }
    }

    pub(super) fn note_launch(&mut self, time: Duration) {
        self.launch = time;
    }

    /// Takes the longest silence of an exchange, and whether it came before a process's first answer.
    pub(super) fn note_silence(&mut self, silence: Duration, is_first: bool) {
        let recent = if is_first { &mut self.first_silence } else { &mut self.silence };
        *recent = silence.max(*recent * 3 / 4);
    }

    /// An engine that pauses now and then is given longer. A hang costs the limit and then a
    /// timeout, so the limit gains only a part of one.
    pub(super) fn note_false_alarm(&mut self, timeout: Duration) {
        self.slack = self.slack.saturating_mul(4).max(Duration::from_secs(1)).min(timeout / 4);
    }

    /// About what it costs a hurried engine to meet a fault a second time.
    pub(super) fn cost_of_fault(&self, is_hang: bool) -> Duration {
        self.launch + if is_hang { self.limit(0, false, true) } else { Duration::ZERO }
    }
}
