//! Work on all cores, through one instance of rayon's code. One for each use took longer to compile
//! than the rest of the crate.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// So many cheap items are worth a task.
const ITEMS_PER_TASK: usize = 256;

fn for_each_task(tasks: usize, run: &(dyn Fn(usize) + Sync)) {
    match tasks {
        // A fuzzer that brings one case at a time must not wait for other threads.
        ..4 => (0..tasks).for_each(run),
        _ => (0..tasks).into_par_iter().with_max_len(1).for_each(run),
    }
}

/// The result of `run` for each number below `tasks`, in order.
pub(crate) fn tasks<T: Send>(tasks: usize, run: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let slots: Vec<_> = (0..tasks).map(|_| Mutex::new(None)).collect();
    for_each_task(tasks, &|task| {
        let result = Some(run(task));
        *slots[task].lock().unwrap_or_else(PoisonError::into_inner) = result;
    });
    slots
        .into_iter()
        .filter_map(|it| it.into_inner().unwrap_or_else(PoisonError::into_inner))
        .collect()
}

/// The result of `run` for each of the ranges that the numbers below `items` are split into.
pub(crate) fn ranges<T: Send>(items: usize, run: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    let range = |task: usize| task * ITEMS_PER_TASK..items.min((task + 1) * ITEMS_PER_TASK);
    tasks(items.div_ceil(ITEMS_PER_TASK), |task| run(range(task)))
}

/// Like [`tasks`], for many items that each take little time.
pub(crate) fn map<T: Send>(items: usize, run: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut all = Vec::with_capacity(items);
    ranges(items, |range| range.map(&run).collect::<Vec<_>>())
        .into_iter()
        .for_each(|it| all.extend(it));
    all
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_item_is_done_once_and_in_order() {
        for items in [0, 1, 256, 257, 5000] {
            assert!(super::map(items, |item| item).into_iter().eq(0..items));
        }
    }
}
