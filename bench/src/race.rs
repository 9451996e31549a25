//! Times rivals against each other.

use std::time::{Duration, Instant};

use anyhow::Result;

const MIN_ROUNDS: usize = 9;
const MIN_TIME: Duration = Duration::from_millis(700);

/// Does its work so many times, and says how long that took.
pub(crate) type Rival<'a> = Box<dyn FnMut(usize) -> Result<Duration> + 'a>;

/// A rival that runs on this thread.
pub(crate) fn rival<'a>(mut work: impl FnMut() + 'a) -> Rival<'a> {
    Box::new(move |passes| {
        let start = clock();
        (0..passes).for_each(|_| work());
        Ok(clock() - start)
    })
}

/// The median time of one pass of each rival, in nanoseconds.
///
/// The rivals take turns, so that whatever else the machine is doing slows all of them alike.
pub(crate) fn race(passes: usize, rivals: &mut [Rival<'_>]) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); rivals.len()];
    let start = Instant::now();
    while times[0].len() < MIN_ROUNDS || start.elapsed() < MIN_TIME {
        for (rival, times) in rivals.iter_mut().zip(&mut times) {
            times.push(rival(passes)?);
        }
    }
    let median = |mut times: Vec<Duration>| {
        times.sort();
        times[times.len() / 2].as_nanos() as f64 / passes as f64
    };
    Ok(times.into_iter().map(median).collect())
}

/// This thread's processor time, which does not count waiting for other programs.
#[cfg(unix)]
fn clock() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    Duration::try_from(time).unwrap_or_default()
}

/// Windows counts processor time too coarsely, so this is the time that has passed.
#[cfg(not(unix))]
fn clock() -> Duration {
    static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
    START.elapsed()
}
