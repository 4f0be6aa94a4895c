//! Whether an output that exists is what its input would give.

use std::path::Path;

use super::{Format, Opened, Settings, Summary, convert_frames, open_whole, open_whole_stream, save::holds};
use crate::{Bitmap, Error, FrameSource, Limits, Metadata, Progress, Result, bitmap::frames, reduce::Difference};

/// The summary of the file at `path`, if it is whole and holds what `source` becomes with these settings. Otherwise the
/// error is [`Error::Stale`]. How well the file is compressed does not matter.
pub(super) fn check(
    source: &dyn FrameSource,
    settings: &Settings,
    path: &Path,
    limits: Limits,
    progress: &Progress,
) -> Result<Summary> {
    if settings.format == Format::Rle {
        return check_rle(source, settings, path, limits, progress);
    }
    // Other formats may not hold everything, and only writing one shows what it keeps.
    let converted = convert_frames(source, settings, path, progress)?;
    let has_companions = converted.companions.iter().all(|it| holds(&path.with_file_name(&it.name), &it.bytes));
    if has_companions && holds(path, &converted.bytes) {
        return Ok(converted.summary);
    }
    if settings.format == Format::C {
        return Err(stale("it or its header or decoder has another text"));
    }
    let expected = open_whole_stream(&converted.bytes[..], limits, progress)?;
    let existing = open_existing(path, expected.format, limits, progress)?;
    compare(expected.source(), existing.source(), false, progress)?;
    // The readers of other formats put up with a missing end, and say so in a note or a loss.
    if existing.notes != expected.notes || existing.losses != expected.losses {
        return Err(stale("it is not whole"));
    }
    Ok(Summary { bytes: existing.source_bytes, ..converted.summary })
}

/// A `.rle` file holds its frames exactly, so nothing needs to be encoded.
fn check_rle(
    source: &dyn FrameSource,
    settings: &Settings,
    path: &Path,
    limits: Limits,
    progress: &Progress,
) -> Result<Summary> {
    let existing = open_existing(path, Format::Rle.name(), limits, progress)?;
    let reduced = settings.reduction.map(|it| it.apply_to_frames(source, settings.dither, progress)).transpose()?;
    compare(reduced.as_ref().map_or(source, |reduced| reduced), existing.source(), settings.strip, progress)?;
    let mut summary = Summary::of_size(existing.source_bytes);
    summary.recipe = existing.rle.map(|file| file.recipe);
    summary.difference = reduced.map(|reduced| reduced.difference(progress)).transpose()?;
    Ok(summary)
}

fn open_existing(path: &Path, format: &str, limits: Limits, progress: &Progress) -> Result<Opened> {
    let existing = open_whole(path, limits, progress).map_err(|failure| unreadable(failure.error))?;
    if existing.format != format {
        return Err(stale(&format!("its format is {}", existing.format)));
    }
    Ok(existing)
}

fn compare(expected: &dyn FrameSource, existing: &dyn FrameSource, strip: bool, progress: &Progress) -> Result<()> {
    if existing.frame_count() != expected.frame_count() {
        return Err(stale("it has another number of frames"));
    }
    if expected.frame_count() > 1 && existing.animation() != expected.animation() {
        return Err(stale("its frames have another timing"));
    }
    for (expected, existing) in frames::all_frames(expected).zip(frames::all_frames(existing)) {
        progress.advance(0)?;
        compare_frames(&*expected?, &*existing.map_err(unreadable)?, strip)?;
    }
    Ok(())
}

fn compare_frames(expected: &Bitmap, existing: &Bitmap, strip: bool) -> Result<()> {
    if !existing.has_format_of(expected) || existing.data() != expected.data() {
        let looks_the_same = Difference::between(expected, existing).is_ok_and(Difference::is_identical);
        return Err(stale(if looks_the_same { "it has another pixel type or palette" } else { "it has other pixels" }));
    }
    // A file that still has its GPS position must not pass for a stripped one.
    let has_right_metadata =
        if strip { *existing.metadata() == Metadata::default() } else { existing.metadata() == expected.metadata() };
    if has_right_metadata { Ok(()) } else { Err(stale("it has other metadata")) }
}

fn unreadable(error: Error) -> Error {
    match error {
        Error::Cancelled | Error::OutOfMemory(_) => error,
        cause => stale(&format!("it cannot be read: {cause}")),
    }
}

fn stale(reason: &str) -> Error {
    Error::Stale(reason.to_owned())
}
