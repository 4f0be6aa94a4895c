//! The chunk that lists the frames after the first.

use std::sync::Arc;

use super::{
    chunks::InflateBudget,
    fields::{Fields, numbers, write_number, write_sized},
    malformed,
    picture::{self, FrameKind, Picture, StripEntry},
    write::FrameRecord,
};
use crate::{Animation, Delay, Error, Limits, Recipe, Result};

/// Added to the kind of a frame whose metadata is that of the frame before.
const SAME_METADATA: u8 = 4;
/// The most strips in all frames together. It bounds the memory for their table.
pub(super) const MAX_STRIPS: usize = 1 << 22;

/// A frame as the header describes it.
#[derive(Debug)]
pub(super) struct FrameEntry {
    pub picture: Arc<Picture>,
    pub kind: FrameKind,
    pub strips: Vec<StripEntry>,
}

pub(super) fn write(recipe: Recipe, frames: &[FrameRecord<'_>], animation: Option<&Animation>) -> Vec<u8> {
    let mut out = numbers([frames.len() as u64, animation.is_some().into()]);
    if let Some(animation) = animation {
        write_number(animation.loop_count, &mut out);
        out.extend(animation.delays.iter().flat_map(|delay| numbers(<[u32; 2]>::from(delay.fraction()))));
    }
    for (before, frame) in frames.iter().zip(&frames[1..]) {
        if frame.kind == FrameKind::Delta {
            out.push(frame.kind as u8);
            for strip in &frame.strips {
                write_number(strip.coded.len() as u64, &mut out);
                if !strip.coded.is_empty() {
                    out.extend(numbers([u64::from(strip.coded.start - strip.rows.start), strip.packed_len()]));
                }
            }
        } else {
            let has_own_metadata = frame.fields.picture.metadata != before.fields.picture.metadata;
            out.push(frame.kind as u8 | if has_own_metadata { 0 } else { SAME_METADATA });
            write_sized(&frame.fields.to_bytes(recipe, &frame.strips, has_own_metadata), &mut out);
        }
    }
    out
}

/// Adds to the first frame, which `frames` holds.
pub(super) fn read(
    mut fields: Fields<'_>,
    recipe: Recipe,
    frames: &mut Vec<FrameEntry>,
    limits: Limits,
    budget: &mut InflateBudget,
) -> Result<Option<Animation>> {
    let count = fields.number()?;
    limits.check_frames(count, 0)?;
    let animation = match fields.byte()? {
        0 => None,
        1 => Some(read_animation(&mut fields, count)?),
        id => return Err(Error::UnknownFeature { feature: "kind of sequence", id }),
    };
    let size = |frame: &FrameEntry| [frame.picture.width, frame.picture.height].map(u64::from);
    let mut strip_count = frames[0].strips.len();
    while frames.len() < count {
        let frame = read_frame(&mut fields, recipe, &frames[frames.len() - 1], limits, budget)?;
        strip_count += frame.strips.len();
        if strip_count > MAX_STRIPS || animation.is_some() && size(&frame) != size(&frames[0]) {
            return Err(malformed(format!("frame {} has too many strips or another size", frames.len() + 1)));
        }
        frames.push(frame);
    }
    if count < 2 || !fields.0.is_empty() {
        return Err(malformed("the table of frames has the wrong length"));
    }
    limits.check_frames(
        count,
        frames.iter().map(|frame| size(frame).iter().product::<u64>()).fold(0, u64::saturating_add),
    )?;
    Ok(animation)
}

fn read_animation(fields: &mut Fields<'_>, count: usize) -> Result<Animation> {
    let loop_count = fields.number()?;
    let delays = (0..count).map(|_| Delay::new(fields.number()?, fields.number()?).map_err(malformed));
    Ok(Animation::new(delays.collect::<Result<_>>()?, loop_count))
}

fn read_frame(
    fields: &mut Fields<'_>,
    recipe: Recipe,
    before: &FrameEntry,
    limits: Limits,
    budget: &mut InflateBudget,
) -> Result<FrameEntry> {
    let id = fields.byte()?;
    if id == FrameKind::Delta as u8 {
        let strips = before.strips.iter().map(|strip| read_changed_rows(fields, strip)).collect::<Result<_>>()?;
        return Ok(FrameEntry { picture: before.picture.clone(), kind: FrameKind::Delta, strips });
    }
    let kind = [FrameKind::Key, FrameKind::Continued].into_iter().find(|&kind| kind as u8 == id & !SAME_METADATA);
    let kind = kind.ok_or(Error::UnknownFeature { feature: "kind of frame", id })?;
    let mut parsed = picture::parse(Fields(fields.sized()?), limits, budget)?;
    if parsed.recipe != recipe || parsed.frame_table.is_some() {
        return Err(malformed("a frame has another recipe, or frames of its own"));
    }
    if id & SAME_METADATA != 0 {
        parsed.picture.metadata = before.picture.metadata.clone();
    }
    Ok(FrameEntry { picture: parsed.picture.into(), kind, strips: parsed.strips })
}

fn read_changed_rows(fields: &mut Fields<'_>, before: &StripEntry) -> Result<StripEntry> {
    let rows = before.rows.clone();
    let count: u32 = fields.number()?;
    let [skipped, packed_len] = if count == 0 { [0, 0] } else { fields.numbers()? };
    if u64::from(skipped) + u64::from(count) > rows.len() as u64 {
        return Err(malformed("a frame changes rows outside their strip"));
    }
    let top = rows.start + skipped;
    Ok(StripEntry::unpacked(rows, top..top + count, packed_len))
}
