//! All that a file says before its first strip.

use super::{
    CHECKSUM_LEN, FORMAT, MOST_STRIP_PIXELS, MOST_STRIP_ROWS, checksum,
    chunks::Chunks,
    fields::{Fields, write_number},
    malformed,
    strip::CodedStrip,
};
use crate::{
    Bitmap, Error, Filter, Layout, Limits, Metadata, PixelType, Recipe, Result,
    bitmap::narrowing::Narrowing,
    variant::{Parameter, Variant},
};

pub(super) const MAGIC: &[u8] = b"\x89RLS";
pub(super) const VERSION: u8 = 1;
const ADAPTIVE_ID: u8 = 0;
/// In place of an escape: each strip starts with its own.
const OPEN_ESCAPE: u16 = 256;

/// A line of the table of strips.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StripEntry {
    pub rows: u32,
    pub len: usize,
    /// Whether the strip holds its rows as they are.
    pub is_stored: bool,
}

/// The part of a header that is the same for every recipe with this narrowing.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub width: u32,
    pub height: u32,
    pub narrowing: Narrowing,
    chunk_bytes: Vec<u8>,
}

/// A header as it was read.
#[derive(Debug)]
pub(super) struct Parsed {
    pub width: u32,
    pub height: u32,
    pub narrowing: Narrowing,
    pub recipe: Recipe,
    pub strips: Vec<StripEntry>,
    pub chunks: Chunks,
}

impl Header {
    pub fn new(bitmap: &Bitmap, narrowing: Narrowing, keeps_metadata: bool) -> Self {
        let chunks = Chunks {
            palette: bitmap.palette().to_vec(),
            color_key: bitmap.color_key(),
            color_table: narrowing.table.clone(),
            metadata: if keeps_metadata { bitmap.metadata().clone() } else { Metadata::default() },
        };
        Self { width: bitmap.width(), height: bitmap.height(), narrowing, chunk_bytes: chunks.to_bytes() }
    }

    /// The size of the file with such strips.
    pub fn file_len(&self, recipe: Recipe, strips: &[StripEntry]) -> u64 {
        let strips_len: u64 = strips.iter().map(|strip| (strip.len + CHECKSUM_LEN) as u64).sum();
        self.to_bytes(recipe, strips).len() as u64 + strips_len
    }

    /// The whole file.
    pub fn write_file(&self, recipe: Recipe, strips: Vec<CodedStrip<'_>>) -> Vec<u8> {
        let entries: Vec<_> = strips.iter().map(|strip| strip.entry).collect();
        let mut file = self.to_bytes(recipe, &entries);
        file.reserve_exact(entries.iter().map(|strip| strip.len + CHECKSUM_LEN).sum());
        for strip in strips {
            file.extend_from_slice(&strip.payload);
            file.extend(checksum(&strip.payload));
        }
        file
    }

    fn to_bytes(&self, recipe: Recipe, strips: &[StripEntry]) -> Vec<u8> {
        let mut body = Vec::new();
        write_number(self.width.into(), &mut body);
        write_number(self.height.into(), &mut body);
        body.extend([self.narrowing.original as u8, self.narrowing.reduced as u8]);
        write_recipe(recipe, &mut body);
        for strip in strips {
            write_number(strip.rows.into(), &mut body);
            write_number((strip.len as u64) << 1 | u64::from(strip.is_stored), &mut body);
        }
        body.extend_from_slice(&self.chunk_bytes);

        let mut header = [MAGIC, &[VERSION]].concat();
        write_number(body.len() as u64, &mut header);
        header.extend(body);
        header.extend(checksum(&header));
        header
    }
}

fn write_recipe(recipe: Recipe, out: &mut Vec<u8>) {
    let Some(classic) = recipe.as_classic() else { return out.push(ADAPTIVE_ID) };
    out.extend([classic.variant.id(), (classic.layout as u8) << 4 | classic.filter as u8]);
    for parameter in classic.variant.parameters() {
        write_number(classic.variant.get(parameter).map_or(OPEN_ESCAPE, u16::from).into(), out);
    }
}

/// Reads the header of a file, and gives it with the rest of the file.
pub(super) fn parse(file: &[u8], limits: Limits) -> Result<(Parsed, &[u8])> {
    let (mut fields, rest) = checked_body(file)?;
    let [width, height] = fields.numbers()?;
    let original = read_known("pixel type", fields.byte()?, PixelType::ALL, |it| it as u8)?;
    let reduced = read_known("pixel type", fields.byte()?, PixelType::ALL, |it| it as u8)?;
    let recipe = read_recipe(&mut fields)?;
    if width == 0 || height == 0 {
        return Err(malformed("the image has no pixels"));
    }
    limits.check_image(width, height, original)?;
    let strips = read_strips(&mut fields, width, height)?;
    let mut chunks = Chunks::parse(fields, limits)?;
    let narrowing = Narrowing::new(original, reduced, std::mem::take(&mut chunks.color_table))
        .ok_or_else(|| malformed(format!("{original} cannot be stored as {reduced} with this colour table")))?;
    Ok((Parsed { width, height, narrowing, recipe, strips, chunks }, rest))
}

/// The header's fields, once its checksum holds, and the rest of the file.
fn checked_body(file: &[u8]) -> Result<(Fields<'_>, &[u8])> {
    let cut_short = || Error::Truncated { format: FORMAT };
    let Some(rest) = file.strip_prefix(MAGIC) else {
        return Err(if !file.is_empty() && MAGIC.starts_with(file) { cut_short() } else { Error::NotRle });
    };
    let mut fields = Fields(rest);
    match fields.byte().map_err(|_| cut_short())? {
        0 => return Err(malformed("there is no version 0")),
        VERSION => {}
        newer => return Err(Error::NewerVersion(newer)),
    }
    let len = fields.number().map_err(|error| if fields.0.is_empty() { cut_short() } else { error })?;
    let body = fields.take(len).map_err(|_| cut_short())?;
    let checked = &file[..file.len() - fields.0.len()];
    if fields.take(CHECKSUM_LEN).map_err(|_| cut_short())? != checksum(checked) {
        return Err(malformed("the header fails its checksum"));
    }
    Ok((Fields(body), fields.0))
}

fn read_known<T: Copy>(feature: &'static str, id: u8, all: &[T], id_of: fn(T) -> u8) -> Result<T> {
    all.iter().copied().find(|&known| id_of(known) == id).ok_or(Error::UnknownFeature { feature, id })
}

fn read_recipe(fields: &mut Fields<'_>) -> Result<Recipe> {
    let mut variant = match fields.byte()? {
        ADAPTIVE_ID => return Ok(Recipe::ADAPTIVE),
        id => read_known("variant", id, Variant::ALL, Variant::id)?,
    };
    let arrangement = fields.byte()?;
    let layout = read_known("layout", arrangement >> 4, Layout::ALL, |it| it as u8)?;
    let filter = read_known("filter", arrangement & 0xf, Filter::ALL, |it| it as u8)?;
    for parameter in variant.parameters() {
        let value: u16 = fields.number()?;
        if !(value == OPEN_ESCAPE && parameter == Parameter::Escape && variant.has_open_escape()) {
            let value = value.try_into().map_err(|_| malformed(format!("{parameter} cannot be {value}")))?;
            variant = variant.with(parameter, value).map_err(malformed)?;
        }
    }
    Recipe::classic(variant, layout, filter).map_err(malformed)
}

fn read_strips(fields: &mut Fields<'_>, width: u32, height: u32) -> Result<Vec<StripEntry>> {
    let (mut strips, mut rows_left) = (Vec::new(), height);
    while rows_left > 0 {
        let [rows, len_and_flag]: [u32; 2] = fields.numbers()?;
        if !(1..=rows_left.min(MOST_STRIP_ROWS)).contains(&rows)
            || u64::from(rows) * u64::from(width) > MOST_STRIP_PIXELS
        {
            return Err(malformed(format!("strip {} cannot have {rows} rows", strips.len())));
        }
        strips.push(StripEntry { rows, len: len_and_flag as usize >> 1, is_stored: len_and_flag & 1 != 0 });
        rows_left -= rows;
    }
    Ok(strips)
}
