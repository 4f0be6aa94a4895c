//! Large buffers. A lack of memory is an error here, where `vec!` and `push` would abort.

use std::{borrow::Cow, hint};

use crate::{Error, Result, sys::huge_pages};

pub(crate) fn zeroed<T: bytemuck::Pod>(len: usize) -> Result<Vec<T>> {
    let mut buffer = bytemuck::try_zeroed_vec(len).map_err(|()| lack_of::<T>(len))?;
    huge_pages::prepare(bytemuck::cast_slice_mut(&mut buffer));
    Ok(buffer)
}

pub(crate) fn with_capacity<T>(len: usize) -> Result<Vec<T>> {
    let mut buffer = Vec::new();
    buffer.try_reserve_exact(len).map_err(|_| lack_of::<T>(len))?;
    Ok(buffer)
}

pub(crate) fn copy_of(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut copy = with_capacity(bytes.len())?;
    copy.extend_from_slice(bytes);
    Ok(copy)
}

pub(crate) fn into_owned(bytes: Cow<'_, [u8]>) -> Result<Vec<u8>> {
    match bytes {
        Cow::Borrowed(bytes) => copy_of(bytes),
        Cow::Owned(bytes) => Ok(bytes),
    }
}

/// Makes room for `more` items.
pub(crate) fn reserve<T>(buffer: &mut Vec<T>, more: usize) -> Result<()> {
    // Doubling may fail where just enough would not.
    let reserved = buffer.try_reserve(more).or_else(|_| buffer.try_reserve_exact(more));
    reserved.map_err(|_| lack_of::<T>(buffer.len().saturating_add(more)))
}

/// Fails unless the system can give `bytes` more. Call it before code that would abort for lack of memory.
pub(crate) fn check_spare(bytes: u64) -> Result<()> {
    let len = bytes.try_into().map_err(|_| Error::OutOfMemory(bytes))?;
    hint::black_box(with_capacity::<u8>(len)?);
    Ok(())
}

/// As [`check_spare`], for work that the other threads may be doing too.
pub(crate) fn check_spare_on_each_thread(bytes: u64) -> Result<()> {
    let threads = if rayon::current_thread_index().is_some() { rayon::current_num_threads() } else { 1 };
    check_spare(bytes.saturating_mul(threads as u64))
}

fn lack_of<T>(len: usize) -> Error {
    Error::OutOfMemory((len as u64).saturating_mul(size_of::<T>() as u64))
}
