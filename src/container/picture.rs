//! The fields that describe one picture: the only one of a file, or a frame that is no delta.

use std::{borrow::Cow, ops::Range, sync::Arc};

use super::{
    chunks::{self, InflateBudget, REQUIRED},
    fields::{Fields, numbers, write_number},
    malformed, metadata,
};
use crate::{
    Bitmap, Error, Filter, Layout, Limits, Metadata, Method, PixelType, Recipe, Result,
    bitmap::{levels::Levels, narrowing::Narrowing},
    codec::method::coder::Shape,
    limits::{MAX_STRIP_PIXELS, MAX_STRIP_ROWS},
    variant::Parameter,
};

const PALETTE: u8 = REQUIRED | 1;
const COLOR_KEY: u8 = REQUIRED | 2;
const COLOR_TABLE: u8 = REQUIRED | 3;
pub(super) const FRAMES: u8 = REQUIRED | 4;
const LEVELS: u8 = REQUIRED | 5;
const DIFFERENCES: u8 = REQUIRED | 6;

/// In place of an escape: each strip starts with its own.
const UNSET_ESCAPE: u16 = 256;

/// All of a bitmap but its pixels, and how those are stored.
#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub width: u32,
    pub height: u32,
    pub narrowing: Narrowing,
    pub palette: Vec<[u8; 4]>,
    pub color_key: Option<[u16; 3]>,
    pub metadata: Arc<Metadata>,
}

/// What a frame needs of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FrameKind {
    /// Nothing.
    Key = 0,
    /// What the coders have learnt.
    Continued = 1,
    /// That, and the pixels.
    Delta = 2,
}

/// A line of the table of strips.
#[derive(Clone, Debug)]
pub(crate) struct StripEntry {
    pub rows: Range<u32>,
    /// The rows that the payload holds: all, or in a delta frame those that changed. With none it has no checksum.
    pub coded: Range<u32>,
    pub len: usize,
    /// Whether the payload holds its rows as they are.
    pub is_stored: bool,
}

/// A picture's fields as they were read.
pub(super) struct Parsed<'a> {
    pub picture: Picture,
    pub recipe: Recipe,
    pub strips: Vec<StripEntry>,
    pub frame_table: Option<Cow<'a, [u8]>>,
}

impl Picture {
    pub fn of(bitmap: &Bitmap, narrowing: Narrowing, metadata: Arc<Metadata>) -> Self {
        Self {
            width: bitmap.width(),
            height: bitmap.height(),
            narrowing,
            palette: bitmap.palette().to_vec(),
            color_key: bitmap.color_key(),
            metadata,
        }
    }

    /// Of these rows, as they are stored.
    pub fn shape(&self, rows: &Range<u32>) -> Shape {
        Shape { pixel_type: self.narrowing.stored(), width: self.width as usize, rows: rows.len() }
    }

    /// The colours of the stored pixels, if those are the image's own indices.
    pub fn stored_palette(&self) -> &[[u8; 4]] {
        if self.narrowing.is_identity() { &self.palette } else { &[] }
    }

    /// Of a decoded row.
    pub fn row_bytes(&self) -> usize {
        self.narrowing.original.row_bytes(self.width)
    }

    pub(super) fn bitmap(&self, width: u32, height: u32, data: Vec<u8>) -> Result<Bitmap> {
        let bitmap = Bitmap::with_palette(width, height, self.narrowing.original, data, self.palette.clone());
        let bitmap = bitmap.map_err(malformed)?;
        match self.color_key {
            Some(key) => bitmap.with_color_key(key).map_err(malformed),
            None => Ok(bitmap),
        }
    }

    /// The fields before the chunks.
    pub(super) fn write_fields(&self, recipe: Recipe, strips: &[StripEntry], out: &mut Vec<u8>) {
        out.extend(numbers([self.width, self.height]));
        out.extend([self.narrowing.original as u8, self.narrowing.reduced as u8]);
        write_recipe(recipe, out);
        for strip in strips {
            out.extend(numbers([strip.rows.len() as u64, strip.packed_len()]));
        }
    }

    /// The chunks that are no metadata.
    pub(super) fn required_chunks(&self) -> Vec<u8> {
        let mut out = Vec::new();
        if !self.palette.is_empty() {
            chunks::write(PALETTE, &palette_bytes(&self.palette), &mut out);
        }
        if let Some(key) = self.color_key {
            chunks::write(COLOR_KEY, &numbers(key), &mut out);
        }
        if !self.narrowing.table.is_empty() {
            chunks::write(COLOR_TABLE, &self.narrowing.table, &mut out);
        }
        if let Some(levels) = &self.narrowing.levels {
            chunks::write(LEVELS, &level_bytes(levels), &mut out);
        }
        if self.narrowing.has_differences {
            chunks::write(DIFFERENCES, &[], &mut out);
        }
        out
    }
}

impl StripEntry {
    /// The entry for `coded` rows of `raw_len` bytes, which are stored as they are if coding would make them longer.
    pub fn smaller_of(rows: Range<u32>, coded: Range<u32>, coded_len: usize, raw_len: usize) -> Self {
        Self { rows, coded, len: coded_len.min(raw_len), is_stored: coded_len > raw_len }
    }

    pub(super) fn unpacked(rows: Range<u32>, coded: Range<u32>, packed_len: u32) -> Self {
        Self { rows, coded, len: packed_len as usize >> 1, is_stored: packed_len & 1 != 0 }
    }

    pub(super) fn packed_len(&self) -> u64 {
        (self.len as u64) << 1 | u64::from(self.is_stored)
    }

    /// What it takes after the header.
    pub(super) fn file_len(&self) -> u64 {
        if self.coded.is_empty() { 0 } else { (self.len + super::CHECKSUM_LEN) as u64 }
    }
}

pub(super) fn parse<'a>(mut fields: Fields<'a>, limits: Limits, budget: &mut InflateBudget) -> Result<Parsed<'a>> {
    let [width, height] = fields.numbers()?;
    let original = read_known("pixel type", fields.byte()?, PixelType::ALL.iter().copied(), |it| it as u8)?;
    let reduced = read_known("pixel type", fields.byte()?, PixelType::ALL.iter().copied(), |it| it as u8)?;
    let recipe = read_recipe(&mut fields)?;
    if width == 0 || height == 0 {
        return Err(malformed("the image has no pixels"));
    }
    limits.check_image(width, height, original)?;
    let strips = read_strips(&mut fields, width, height)?;

    let mut palette = Vec::new();
    let mut color_key = None;
    let mut table = Vec::new();
    let mut levels = None;
    let mut has_differences = false;
    let mut frame_table = None;
    let mut metadata = Metadata::default();
    for (id, chunk) in
        chunks::read(fields, |id| (PALETTE..=DIFFERENCES).contains(&id) || metadata::is_known(id), budget)?
    {
        if id == FRAMES {
            frame_table = Some(chunk);
            continue;
        }
        let mut data = Fields(&chunk);
        let read = match id {
            PALETTE => read_palette(&mut data).map(|colors| palette = colors),
            COLOR_KEY => data.numbers().ok().map(|key| color_key = Some(key)),
            COLOR_TABLE => (!chunk.is_empty()).then(|| table = data.rest().to_vec()),
            LEVELS => read_levels(&mut data, reduced).map(|it| levels = Some(it)),
            DIFFERENCES => {
                has_differences = true;
                Some(())
            }
            _ => metadata::read(id, &mut data, &mut metadata),
        };
        if read.is_none() || !data.0.is_empty() {
            return Err(malformed(format!("chunk {id} is invalid")));
        }
    }
    let narrowing = Narrowing::new(original, reduced, table)
        .ok_or_else(|| malformed(format!("{original} cannot be stored as {reduced} with this colour table")))?
        .with_steps(levels, has_differences)
        .ok_or_else(|| malformed("levels and differences need whole samples and no colour table"))?;
    let picture = Picture { width, height, narrowing, palette, color_key, metadata: metadata.into() };
    // A bitmap of one pixel checks the palette and the key before any real work is done.
    picture.bitmap(1, 1, vec![0; original.bytes_per_pixel()])?;
    Ok(Parsed { picture, recipe, strips, frame_table })
}

fn read_known<T: Copy>(
    feature: &'static str,
    id: u8,
    mut all: impl Iterator<Item = T>,
    id_of: fn(T) -> u8,
) -> Result<T> {
    all.find(|&known| id_of(known) == id).ok_or(Error::UnknownFeature { feature, id })
}

fn write_recipe(recipe: Recipe, out: &mut Vec<u8>) {
    out.push(recipe.method().id());
    if let Some(classic) = recipe.as_classic() {
        out.push((classic.layout as u8) << 4 | classic.filter as u8);
        for parameter in classic.variant.parameters() {
            write_number(classic.variant.get(parameter).map_or(UNSET_ESCAPE, u16::from), out);
        }
    }
}

fn read_recipe(fields: &mut Fields<'_>) -> Result<Recipe> {
    let mut variant = match read_known("variant", fields.byte()?, Method::all(), Method::id)? {
        Method::WholeImage(method) => return Ok(method.into()),
        Method::Classic(variant) => variant,
    };
    let arrangement = fields.byte()?;
    let layout = read_known("layout", arrangement >> 4, Layout::ALL.iter().copied(), |it| it as u8)?;
    let filter = read_known("filter", arrangement & 0xf, Filter::ALL.iter().copied(), |it| it as u8)?;
    for parameter in variant.parameters() {
        let value: u16 = fields.number()?;
        if !(value == UNSET_ESCAPE && parameter == Parameter::Escape && variant.has_unset_escape()) {
            let value = value.try_into().map_err(|_| malformed(format!("{parameter} cannot be {value}")))?;
            variant = variant.with(parameter, value).map_err(malformed)?;
        }
    }
    Recipe::classic(variant, layout, filter).map_err(malformed)
}

fn read_strips(fields: &mut Fields<'_>, width: u32, height: u32) -> Result<Vec<StripEntry>> {
    let mut strips = Vec::new();
    let mut top = 0;
    while top < height {
        let [rows, packed_len]: [u32; 2] = fields.numbers()?;
        if !(1..=MAX_STRIP_ROWS.min(height - top)).contains(&rows)
            || u64::from(rows) * u64::from(width) > MAX_STRIP_PIXELS
        {
            return Err(malformed(format!("strip {} cannot have {rows} rows", strips.len())));
        }
        strips.push(StripEntry::unpacked(top..top + rows, top..top + rows, packed_len));
        top += rows;
    }
    Ok(strips)
}

/// The count less one, the colours, and the alphas up to the last that is not opaque.
fn palette_bytes(palette: &[[u8; 4]]) -> Vec<u8> {
    let with_alpha = palette.iter().rposition(|color| color[3] != u8::MAX).map_or(0, |last| last + 1);
    let mut out = vec![(palette.len() - 1) as u8];
    out.extend(palette.iter().flat_map(|color| &color[..3]));
    out.extend(palette[..with_alpha].iter().map(|color| color[3]));
    out
}

fn read_palette(data: &mut Fields<'_>) -> Option<Vec<[u8; 4]>> {
    let count = usize::from(data.byte().ok()?) + 1;
    let colors = data.take(3 * count).ok()?.as_chunks().0;
    Some(colors.iter().map(|&[r, g, b]| [r, g, b, *data.0.split_off_first().unwrap_or(&u8::MAX)]).collect())
}

/// For each channel the count less one, and how many values are skipped before each level.
fn level_bytes(levels: &Levels) -> Vec<u8> {
    let mut out = Vec::new();
    for values in &levels.channels {
        out.extend(numbers([(values.len() - 1) as u16, values[0]]));
        for pair in values.windows(2) {
            write_number(pair[1] - pair[0] - 1, &mut out);
        }
    }
    out
}

fn read_levels(data: &mut Fields<'_>, pixel_type: PixelType) -> Option<Levels> {
    let mut channels = Vec::new();
    for _ in 0..pixel_type.channels() {
        let [more, first]: [u16; 2] = data.numbers().ok()?;
        let mut values = vec![first];
        for _ in 0..more {
            values.push(values.last()?.checked_add(1)?.checked_add(data.number().ok()?)?);
        }
        channels.push(values);
    }
    Levels::new(pixel_type, channels)
}
