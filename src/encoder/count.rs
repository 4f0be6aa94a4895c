//! The pass that finds the exact sizes of classic recipes, all at once and without writing them.

use std::{borrow::Cow, mem, ops::Range};

use super::{
    Row,
    groups::Group,
    plan::{Pass, PlannedFrame},
    row::MeasuredFrame,
    shortlist::shortlist,
};
use crate::{
    Progress, Recipe, Result,
    codec::method::{
        classic,
        coder::{Previous, Strip},
    },
    container::{self, FrameKind, StripEntry},
    sys::parallel,
};

/// A recipe that is being counted.
struct Candidate<'a> {
    recipe: Recipe,
    frames: Vec<MeasuredFrame<'a>>,
    /// Of its payloads so far.
    bytes: u64,
}

/// What a classic recipe codes of one strip.
struct Residue<'a> {
    rows: Range<u32>,
    /// All of them, or in a delta frame those that changed.
    coded_rows: Range<u32>,
    /// Those rows as they are stored, or in a delta frame their XOR with the frame before.
    bytes: Cow<'a, [u8]>,
}

/// The sizes of `recipes`, in no order; there is at least one. A recipe is left out once it is past `to_beat`.
pub(super) fn count(
    pass: Pass<'_>,
    recipes: &[Recipe],
    to_beat: Option<u64>,
    on_row: &(dyn Fn(&Row) + Sync),
) -> Result<Vec<Row>> {
    let mut candidates: Vec<_> =
        recipes.iter().map(|&recipe| Candidate { recipe, frames: Vec::new(), bytes: 0 }).collect();
    let mut rows_left = pass.plan.rows;
    let mut previous_strips = Vec::new();
    for frame in pass.frames(recipes[0]) {
        let frame = frame?;
        if let Some(to_beat) = to_beat
            && frame.kind != FrameKind::Delta
        {
            keep_shortlisted(&mut candidates, &frame, to_beat)?;
            if candidates.is_empty() {
                break;
            }
        }
        let strips = parallel::try_map(&frame.strips, |rows| frame.lasting_rows(rows))?;
        let residues = parallel::try_map(strips.iter().enumerate(), |(number, stored)| {
            Residue::of(&frame, number, stored, &previous_strips)
        })?;
        previous_strips.clear();
        let groups = sort_into_groups(mem::take(&mut candidates), &frame)?;
        let height = u64::from(frame.bitmap.height());
        rows_left -= height;

        let group_count = groups.len() as u64;
        let counted = parallel::try_map(groups.into_iter().zip(0..), |((group, mut members), number)| {
            add_frame(&group, &mut members, &frame, &residues, pass.progress)?;
            pass.progress.advance(height * (number + 1) / group_count - height * number / group_count)?;
            members.retain(|member| to_beat.is_none_or(|limit| member.bytes <= limit));
            let mut rows = Vec::new();
            // After the last frame a group's sizes are known, while other groups may still be counting.
            if rows_left == 0 {
                for member in members.drain(..) {
                    let row = Row::of(member.recipe, &member.frames, pass.source.animation());
                    on_row(&row);
                    rows.push(row);
                }
            }
            Ok((members, rows))
        })?;
        let (members, rows): (Vec<_>, Vec<_>) = counted.into_iter().unzip();
        if rows_left == 0 {
            return Ok(rows.concat());
        }
        candidates = members.into_iter().flatten().collect();
        if candidates.is_empty() {
            break;
        }
        drop(residues);
        if frame.is_followed_by_delta {
            previous_strips = strips;
        }
    }
    // No recipe can win, so the other frames are not read.
    pass.progress.advance(rows_left)?;
    Ok(Vec::new())
}

/// Drops the candidates that this frame alone would take past `to_beat`.
fn keep_shortlisted(candidates: &mut Vec<Candidate<'_>>, frame: &PlannedFrame<'_>, to_beat: u64) -> Result<()> {
    let least_spent = candidates.iter().map(|candidate| candidate.bytes).min().unwrap_or(0);
    let recipes = candidates.iter().map(|candidate| candidate.recipe).collect();
    let shortlisted = shortlist(frame, recipes, to_beat - least_spent)?;
    candidates.retain(|candidate| shortlisted.contains(&candidate.recipe));
    Ok(())
}

/// Each group with its candidates, in the order of its recipes. Groups depend on the frame's stored type.
fn sort_into_groups<'a>(
    mut candidates: Vec<Candidate<'a>>,
    frame: &PlannedFrame<'_>,
) -> Result<Vec<(Group, Vec<Candidate<'a>>)>> {
    let recipes: Vec<_> = candidates.iter().map(|candidate| candidate.recipe).collect();
    let mut groups = Vec::new();
    for group in Group::all(&recipes, frame.fields.picture.shape(&(0..1)))? {
        let members = candidates.extract_if(.., |candidate| group.recipes.contains(&candidate.recipe)).collect();
        groups.push((group, members));
    }
    Ok(groups)
}

fn add_frame<'a>(
    group: &Group,
    members: &mut [Candidate<'a>],
    frame: &PlannedFrame<'a>,
    residues: &[Residue<'_>],
    progress: &Progress,
) -> Result<()> {
    let lens_by_strip = parallel::try_map(residues, |residue| {
        progress.advance(0)?;
        Ok(if residue.bytes.is_empty() { vec![0; members.len()] } else { group.payload_lens(None, &residue.bytes) })
    })?;
    for (index, member) in members.iter_mut().enumerate() {
        let mut strips = Vec::with_capacity(residues.len());
        for (residue, lens) in residues.iter().zip(&lens_by_strip) {
            let Residue { rows, coded_rows, bytes } = residue;
            let entry = StripEntry::smaller_of(rows.clone(), coded_rows.clone(), lens[index], bytes.len());
            member.bytes += entry.len as u64;
            strips.push((entry, lens[index]));
        }
        member.frames.push(MeasuredFrame { fields: frame.fields, kind: frame.kind, strips });
    }
    Ok(())
}

impl<'a> Residue<'a> {
    /// Of the strip with that `number`. `previous_strips` are those of the frame before, which a delta frame needs.
    fn of(
        frame: &PlannedFrame<'_>,
        number: usize,
        stored: &'a [u8],
        previous_strips: &[Cow<'_, [u8]>],
    ) -> Result<Self> {
        let rows = frame.strips[number].clone();
        if frame.kind != FrameKind::Delta {
            return Ok(Self { coded_rows: rows.clone(), rows, bytes: stored.into() });
        }
        let before = &previous_strips[number];
        let coded_rows = container::changed_rows(&rows, before, stored);
        let shape = frame.fields.picture.shape(&coded_rows);
        let top = (coded_rows.start - rows.start) as usize;
        let strip = Strip { shape, palette: &[], previous: Some(Previous { rows: before, top }) };
        let bytes = classic::residue(strip, &stored[top * shape.row_bytes()..][..shape.bytes()])?;
        Ok(Self { rows, coded_rows, bytes })
    }
}
