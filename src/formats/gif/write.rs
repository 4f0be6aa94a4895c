//! GIF output.

use super::{
    blocks::{APPLICATION, COMMENT, CONTROL, EXTENSION, IMAGE, LOOPING, PROFILE, TRAILER, XMP},
    patch::{self, Color, MAX_COLORS, Patch, PatchCoder, is_transparent},
};
use crate::{
    Animation, Bitmap, Error, FrameSource, Metadata, Resolution, Result, Text,
    bitmap::{colors::ColorSet, convert, frames},
    formats::{
        Findings, Loss,
        compositor::{Disposal, Rect},
        fit, loss,
        write::PAGE_DELAY,
    },
    sys::memory,
};

const NAME: &str = "GIF";
/// For the screen, two frames, and the ways to draw and dispose of one that are compared.
const WORKING_BYTES_PER_PIXEL: u64 = 64;

/// Returns `None` if the frames differ in size.
pub fn write(source: &dyn FrameSource, findings: &mut Findings) -> Result<Option<Vec<u8>>> {
    let first = frames::first_frame(source)?;
    let size = fit::sides(&first, NAME, u16::MAX)?;
    memory::check_spare(WORKING_BYTES_PER_PIXEL * first.pixel_count())?;
    if source.frame_count() == 1
        && let Some(file) = write_with_own_palette(&first, size, findings)
    {
        return Ok(Some(file));
    }
    let Some(coder) = survey(source, &first, findings)? else { return Ok(None) };
    let mut file = start(size, &coder.global_palette, first.metadata(), findings);
    if source.frame_count() > 1 {
        write_loop_count(source.animation().map_or(0, |animation| animation.loop_count), &mut file, findings);
    }
    let whole = Rect::whole(first.width(), first.height());
    drop(first);

    let mut frames = frames::all_frames(source).map(|frame| frame.and_then(|it| flatten(&it, coder.transparent)));
    let mut next = frames.next().transpose()?;
    let mut screen = vec![coder.transparent; whole.width as usize * whole.height as usize];
    for index in 0.. {
        let Some(frame) = std::mem::replace(&mut next, frames.next().transpose()?) else { break };
        let changed = if index == 0 {
            whole
        } else {
            Rect::around(&screen, &frame, coder.width, Color::ne).unwrap_or(Rect::whole(1, 1))
        };
        let (disposal, rect, after) = dispose(&coder, &screen, &frame, next.as_deref(), changed, index > 0);
        let remedy = "reduce it with colors=256, or use PNG";
        let patch =
            coder.encode(&screen, &frame, rect).ok_or_else(|| Error::unfit(NAME, fit::TOO_MANY_COLORS, remedy))?;
        // Readers take the colour under transparent pixels from the first image.
        if index == 0 && patch.transparent.is_none() && coder.transparent != Color::default() {
            findings.add(Loss::PartialAlpha);
        }
        memory::reserve(&mut file, patch.bytes.len())?;
        let delay = if source.frame_count() > 1 { centiseconds(source.animation(), index, findings) } else { 0 };
        write_image(&patch, disposal, delay, &mut file);
        screen = after;
    }
    file.push(TRAILER);
    Ok(Some(file))
}

/// For a still image whose palette GIF can hold as it is.
fn write_with_own_palette(bitmap: &Bitmap, size: [u16; 2], findings: &mut Findings) -> Option<Vec<u8>> {
    let palette = convert::color_table(bitmap)?;
    let transparent = palette.iter().position(is_transparent);
    if palette.iter().filter(|color| color[3] != u8::MAX).count() > usize::from(transparent.is_some()) {
        return None;
    }
    let indices: Vec<_> = bitmap.rows().flat_map(|row| convert::row_indices(bitmap, row)).collect();
    let bytes = patch::image_block(Rect::whole(bitmap.width(), bitmap.height()), &[], &indices);
    let mut file = start(size, &palette, bitmap.metadata(), findings);
    write_image(&Patch { bytes, transparent: transparent.map(|index| index as u8) }, Disposal::Keep, 0, &mut file);
    file.push(TRAILER);
    Some(file)
}

/// A first pass, for the global palette and the losses. The palette has the first colours that occur.
fn survey(source: &dyn FrameSource, first: &Bitmap, findings: &mut Findings) -> Result<Option<PatchCoder>> {
    let mut set = ColorSet::new();
    let mut runs: Vec<(Color, u64)> = Vec::new();
    let mut transparent = None;
    for frame in frames::all_frames(source) {
        let frame = frame?;
        if frames::check_same_size(first, &frame).is_err() {
            return Ok(None);
        }
        findings.add_unwritten_of_later_frame(first.metadata(), frame.metadata());
        if !convert::fits_8_bits(&frame) {
            findings.add(Loss::Depth);
        }
        for y in 0..frame.height() {
            for color @ [red, green, blue, alpha] in frame.row_rgba8(y).chunk_by(PartialEq::eq).map(|run| run[0]) {
                let shown = if alpha < 128 {
                    *transparent.get_or_insert([red, green, blue, 0])
                } else {
                    [red, green, blue, u8::MAX]
                };
                if shown != color {
                    findings.add(Loss::PartialAlpha);
                }
                if alpha >= 128 && runs.len() <= MAX_COLORS {
                    match runs.get_mut(set.index_of(&shown)) {
                        Some((_, count)) => *count += 1,
                        None => runs.push((shown, 1)),
                    }
                }
            }
        }
    }
    let shows_transparency = transparent.is_some();
    runs.truncate(MAX_COLORS - usize::from(shows_transparency));
    // Low indices let an image of few colours start with short codes.
    runs.sort_unstable_by_key(|&(color, count)| (u64::MAX - count, color));
    let transparent = transparent.unwrap_or_default();
    let has_slot = shows_transparency || !runs.len().is_power_of_two();
    let global_palette =
        has_slot.then_some(transparent).into_iter().chain(runs.into_iter().map(|(color, _)| color)).collect();
    Ok(Some(PatchCoder { width: first.width() as usize, global_palette, transparent, shows_transparency }))
}

fn flatten(frame: &Bitmap, transparent: Color) -> Result<Vec<Color>> {
    let mut pixels = memory::with_capacity(frame.pixel_count() as usize)?;
    let shown = |[red, green, blue, alpha]: Color| if alpha < 128 { transparent } else { [red, green, blue, u8::MAX] };
    for y in 0..frame.height() {
        pixels.extend(frame.row_rgba8(y).into_iter().map(shown));
    }
    Ok(pixels)
}

/// The disposal that leaves the `next` frame the least to draw. Returns it, the rectangle that it needs, and the screen
/// after it.
fn dispose(
    coder: &PatchCoder,
    screen: &[Color],
    frame: &[Color],
    next: Option<&[Color]>,
    changed: Rect,
    may_restore: bool,
) -> (Disposal, Rect, Vec<Color>) {
    let Some(next) = next else { return (Disposal::Keep, changed, Vec::new()) };
    // An image can only cover pixels, so those that turn transparent must be uncovered by the disposal.
    let to_uncover = |after: &[Color]| {
        Rect::around(after, next, coder.width, |old, new| is_transparent(new) && !is_transparent(old))
    };
    let mut options = vec![(Disposal::Keep, changed, frame.to_vec())];
    if may_restore {
        options.push((Disposal::Restore, changed, screen.to_vec()));
    }
    if coder.shows_transparency {
        let rect = to_uncover(frame).map_or(changed, |more| changed.union(more));
        let mut cleared = frame.to_vec();
        for y in rect.rows() {
            cleared[y as usize * coder.width..][rect.columns()].fill(coder.transparent);
        }
        options.push((Disposal::Clear, rect, cleared));
    }
    let valid = options.into_iter().filter(|(_, _, after)| to_uncover(after).is_none());
    valid.min_by_key(|(_, _, after)| drawing_cost(after, next)).expect("keeping or clearing is always possible")
}

/// Whether the changes have too many colours for one image, and then how many edges they have.
fn drawing_cost(screen: &[Color], frame: &[Color]) -> (bool, usize) {
    let mut set = ColorSet::new();
    let mut colors = 0;
    let mut edges = 0;
    let mut last = None;
    for drawn in screen.iter().zip(frame).map(|(old, new)| (old != new).then_some(new)) {
        if std::mem::replace(&mut last, drawn) != drawn {
            edges += 1;
            if colors < MAX_COLORS
                && let Some(color) = drawn
            {
                colors = colors.max(set.index_of(color) + 1);
            }
        }
    }
    (colors == MAX_COLORS, edges)
}

/// All that comes before the images.
fn start(size: [u16; 2], palette: &[Color], metadata: &Metadata, findings: &mut Findings) -> Vec<u8> {
    const COLOR_RESOLUTION: u8 = 0x70;
    let aspect = match metadata.resolution {
        Some(Resolution { x: 64, y: y @ 16..=270, per_metre: false }) => (y - 15) as u8,
        _ => 0,
    };
    // Such bytes would end the packet early.
    let xmp = metadata.xmp.as_ref().filter(|xmp| !xmp.iter().any(|&byte| byte <= 1));
    let is_comment = |text: &&Text| text.keyword.eq_ignore_ascii_case(Text::COMMENT);
    let kept = [
        (loss::PROFILE, true),
        (loss::RESOLUTION, aspect != 0),
        (loss::XMP, xmp.is_some()),
        (loss::TEXT, metadata.texts.iter().all(|it| is_comment(&it))),
    ];
    findings.add_unwritten(metadata, &kept.map(|(kind, is_kept)| if is_kept { kind } else { "" }));

    let mut file = [
        b"GIF89a",
        size.map(u16::to_le_bytes).as_flattened(),
        &[patch::palette_flags(palette) | COLOR_RESOLUTION, 0, aspect],
    ]
    .concat();
    patch::write_palette(palette, &mut file);
    if let Some(profile) = findings.profile_for(metadata, true) {
        file.extend([&[EXTENSION, APPLICATION], PROFILE].concat());
        patch::write_sub_blocks(profile, &mut file);
    }
    if let Some(xmp) = xmp {
        file.extend([&[EXTENSION, APPLICATION], XMP, xmp, &[1]].concat());
        file.extend((0..=u8::MAX).rev().chain([0]));
    }
    for comment in metadata.texts.iter().filter(is_comment) {
        file.extend([EXTENSION, COMMENT]);
        patch::write_sub_blocks(&comment.bytes, &mut file);
    }
    file
}

fn write_loop_count(loop_count: u32, file: &mut Vec<u8>, findings: &mut Findings) {
    let repeats = loop_count.saturating_sub(1);
    if repeats > u16::MAX.into() {
        findings.add_metadata(loss::TIMING);
    }
    if loop_count != 1 {
        file.extend(
            [&[EXTENSION, APPLICATION], LOOPING, &[3, 1], &repeats.try_into().unwrap_or(u16::MAX).to_le_bytes(), &[0]]
                .concat(),
        );
    }
}

fn centiseconds(animation: Option<&Animation>, index: usize, findings: &mut Findings) -> u16 {
    let delay = animation.and_then(|animation| animation.delays.get(index)).unwrap_or(&PAGE_DELAY);
    let rounded = (delay.as_millis() / 10.0).round() as u16;
    if f64::from(rounded) * 10.0 != delay.as_millis() {
        findings.add_metadata(loss::TIMING);
    }
    rounded
}

fn write_image(patch: &Patch, disposal: Disposal, centiseconds: u16, file: &mut Vec<u8>) {
    let [low, high] = centiseconds.to_le_bytes();
    let flags = (disposal as u8 + 1) << 2 | u8::from(patch.transparent.is_some());
    file.extend([EXTENSION, CONTROL, 4, flags, low, high, patch.transparent.unwrap_or(0), 0, IMAGE]);
    file.extend_from_slice(&patch.bytes);
}
