//! The pass that codes every strip of every frame with one recipe.

use std::borrow::Cow;

use super::{plan::Pass, row::MeasuredFrame};
use crate::{
    Recipe, Result,
    container::{Lane, NextFrame},
    sys::parallel,
};

pub(super) struct CodedFrames<'a> {
    pub frames: Vec<MeasuredFrame<'a>>,
    /// One for each strip of each frame.
    pub payloads: Vec<Cow<'a, [u8]>>,
}

/// The strips of a frame are coded on all cores, each by the lane that coded the same strip of the frame before.
pub(super) fn code(pass: Pass<'_>, recipe: Recipe) -> Result<CodedFrames<'_>> {
    let mut coded = CodedFrames { frames: Vec::new(), payloads: Vec::new() };
    let mut lanes: Vec<Lane> = Vec::new();
    for frame in pass.frames(recipe) {
        let frame = frame?;
        lanes.truncate(frame.strips.len());
        for number in lanes.len()..frame.strips.len() {
            lanes.push(Lane::new(recipe, number, pass.source.frame_count()));
        }
        let next = NextFrame {
            recipe,
            picture: &frame.fields.picture,
            kind: frame.kind,
            is_followed_by_delta: frame.is_followed_by_delta,
        };
        let strips = parallel::try_map(lanes.iter_mut().zip(&frame.strips), |(lane, rows)| {
            lane.encode(next, rows.clone(), frame.lasting_rows(rows)?, pass.progress)
        })?;
        let mut measured = MeasuredFrame { fields: frame.fields, kind: frame.kind, strips: Vec::new() };
        for strip in strips {
            measured.strips.push((strip.entry, strip.coded_len));
            coded.payloads.push(strip.payload);
        }
        coded.frames.push(measured);
    }
    Ok(coded)
}
