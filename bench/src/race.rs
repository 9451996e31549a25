//! Times rivals against each other.

use std::time::{Duration, Instant};

const MIN_ROUNDS: usize = 7;
const MIN_TIME: Duration = Duration::from_millis(700);

/// The median time of each rival, in nanoseconds for each of the `items` that a call handles.
///
/// The rivals take turns, so that whatever else the machine is doing slows all of them alike.
pub(crate) fn race<const N: usize>(items: usize, mut rivals: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut times = [const { Vec::new() }; N];
    let start = Instant::now();
    while times[0].len() < MIN_ROUNDS || start.elapsed() < MIN_TIME {
        for (rival, times) in rivals.iter_mut().zip(&mut times) {
            let turn = Instant::now();
            rival();
            times.push(turn.elapsed());
        }
    }
    times.map(|mut times| {
        times.sort();
        times[times.len() / 2].as_nanos() as f64 / items as f64
    })
}
