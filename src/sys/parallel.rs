//! Work on all cores, or on the calling thread where there are no others.
//!
//! rayon is compiled only here, behind `dyn`: each of its parallel iterators takes long to build.

use std::{
    error::Error as _,
    sync::{Mutex, OnceLock, PoisonError},
};

use rayon::prelude::*;

/// Rows are shared out in bands of about this size. Smaller ones balance better, and cost more to hand over.
const BAND_BYTES: usize = 64 << 10;

/// Applies `work` to each item, and returns the results in order.
pub(crate) fn map<T: Send, R: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    // Each item waits in a slot, where its result replaces it. A slot is locked once, so no thread ever waits.
    let mut slots = Vec::new();
    for item in items {
        slots.push(Mutex::new((Some(item), None)));
    }
    for_each_index(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = item.take().map(&work);
    });
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        if let (_, Some(result)) = slot.into_inner().unwrap_or_else(PoisonError::into_inner) {
            results.push(result);
        }
    }
    results
}

/// As [`map`], with the first error if there is one.
pub(crate) fn try_map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> crate::Result<R> + Sync,
) -> crate::Result<Vec<R>> {
    let mut values = Vec::new();
    for result in map(items, work) {
        values.push(result?);
    }
    Ok(values)
}

/// Calls `fill` with the number and the bytes of each row.
pub(crate) fn for_each_row(data: &mut [u8], row_bytes: usize, fill: &(dyn Fn(usize, &mut [u8]) + Sync)) {
    let band_rows = BAND_BYTES.div_ceil(row_bytes);
    map(data.chunks_mut(band_rows * row_bytes).enumerate(), |(band, rows)| {
        for (row, y) in rows.chunks_exact_mut(row_bytes).zip(band * band_rows..) {
            fill(y, row);
        }
    });
}

/// Applies `work` to bands of the rows of a bitmap with `row_bytes` in each.
pub(crate) fn map_bands<R: Send>(
    height: u32,
    row_bytes: usize,
    work: impl Fn(std::ops::Range<u32>) -> R + Sync,
) -> Vec<R> {
    let band_rows = BAND_BYTES.div_ceil(row_bytes);
    map((0..height).step_by(band_rows), |top| work(top..height.min(top + band_rows as u32)))
}

fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    if count > 1 && has_threads() && rayon::current_num_threads() > 1 {
        (0..count).into_par_iter().with_max_len(1).for_each(work);
    } else {
        for index in 0..count {
            work(index);
        }
    }
}

/// Starts rayon's global pool as its first use would, but without its panic where the system has no threads to give.
fn has_threads() -> bool {
    static HAS_POOL: OnceLock<bool> = OnceLock::new();
    let start = || match rayon::ThreadPoolBuilder::new().build_global() {
        Ok(()) => true,
        // The error for a pool that exists already is the only one that has no source.
        Err(error) => error.source().is_none(),
    };
    !cfg!(target_family = "wasm") && (rayon::current_thread_index().is_some() || *HAS_POOL.get_or_init(start))
}
