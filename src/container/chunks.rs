//! The optional parts of a header.

use std::borrow::Cow;

use miniz_oxide::{
    deflate::compress_to_vec,
    inflate::{TINFLStatus, decompress_to_vec_with_limit},
};

use super::{
    fields::{Fields, write_number},
    malformed,
};
use crate::{Error, Limits, Metadata, Resolution, Result};

/// Set in the tag of a chunk without which the pixels would be misread.
const REQUIRED: u8 = 0x80;
/// Set in the tag of a chunk whose data is deflated.
const DEFLATED: u8 = 0x40;

const PALETTE: u8 = REQUIRED | 1;
const COLOR_KEY: u8 = REQUIRED | 2;
const COLOR_TABLE: u8 = REQUIRED | 3;
const ICC_PROFILE: u8 = 1;
const GAMMA: u8 = 2;
const CHROMATICITIES: u8 = 3;
const SRGB_INTENT: u8 = 4;
const RESOLUTION: u8 = 5;

const KNOWN: [u8; 8] = [PALETTE, COLOR_KEY, COLOR_TABLE, ICC_PROFILE, GAMMA, CHROMATICITIES, SRGB_INTENT, RESOLUTION];
/// Data shorter than this is not worth setting up a compressor for.
const LEAST_DEFLATED: usize = 48;

#[derive(Clone, Debug, Default)]
pub(super) struct Chunks {
    pub palette: Vec<[u8; 4]>,
    pub color_key: Option<[u16; 3]>,
    pub color_table: Vec<u8>,
    pub metadata: Metadata,
}

impl Chunks {
    pub fn to_bytes(&self) -> Vec<u8> {
        let Metadata { icc_profile, gamma, chromaticities, srgb_intent, resolution } = &self.metadata;
        let chunks = [
            (PALETTE, (!self.palette.is_empty()).then(|| palette_bytes(&self.palette))),
            (COLOR_KEY, self.color_key.map(numbers)),
            (COLOR_TABLE, (!self.color_table.is_empty()).then(|| self.color_table.clone())),
            (ICC_PROFILE, icc_profile.clone()),
            (GAMMA, gamma.map(|gamma| numbers([gamma]))),
            (CHROMATICITIES, chromaticities.map(numbers)),
            (SRGB_INTENT, srgb_intent.map(|intent| vec![intent])),
            (RESOLUTION, resolution.map(|Resolution { x, y, per_metre }| numbers([x, y, per_metre.into()]))),
        ];
        let mut out = Vec::new();
        for (tag, data) in chunks.into_iter().filter_map(|(tag, data)| Some((tag, data?))) {
            let deflated = (data.len() >= LEAST_DEFLATED).then(|| compress_to_vec(&data, 9));
            let (tag, data) =
                deflated.filter(|it| it.len() < data.len()).map_or((tag, data), |it| (tag | DEFLATED, it));
            out.push(tag);
            write_number(data.len() as u64, &mut out);
            out.extend(data);
        }
        out
    }

    pub fn parse(mut fields: Fields<'_>, limits: Limits) -> Result<Self> {
        let (mut chunks, mut seen) = (Self::default(), Vec::new());
        while !fields.0.is_empty() {
            let (tag, len) = (fields.byte()?, fields.number()?);
            let (id, data) = (tag & !DEFLATED, fields.take(len)?);
            if seen.contains(&id) {
                return Err(malformed(format!("chunk {id} stands twice")));
            }
            if KNOWN.contains(&id) {
                seen.push(id);
                let data = if tag == id { Cow::from(data) } else { inflate(data, limits)?.into() };
                chunks.read(id, Fields(&data)).ok_or_else(|| malformed(format!("chunk {id} is invalid")))?;
            } else if id & REQUIRED != 0 {
                return Err(Error::UnknownFeature { feature: "required chunk", id });
            }
        }
        Ok(chunks)
    }

    fn read(&mut self, id: u8, mut data: Fields<'_>) -> Option<()> {
        let metadata = &mut self.metadata;
        match id {
            PALETTE => self.palette = read_palette(&mut data)?,
            COLOR_KEY => self.color_key = Some(data.numbers().ok()?),
            COLOR_TABLE => self.color_table = Some(data.rest().to_vec()).filter(|table| !table.is_empty())?,
            ICC_PROFILE => metadata.icc_profile = Some(data.rest().to_vec()),
            GAMMA => metadata.gamma = Some(data.number().ok()?),
            CHROMATICITIES => metadata.chromaticities = Some(data.numbers().ok()?),
            SRGB_INTENT => metadata.srgb_intent = Some(data.byte().ok()?),
            _ => {
                let [x, y, unit @ (0 | 1)] = data.numbers().ok()? else { return None };
                metadata.resolution = Some(Resolution { x, y, per_metre: unit == 1 });
            }
        }
        data.0.is_empty().then_some(())
    }
}

fn numbers<const N: usize>(numbers: [impl Into<u64>; N]) -> Vec<u8> {
    let mut out = Vec::new();
    numbers.into_iter().for_each(|number| write_number(number.into(), &mut out));
    out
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

fn inflate(data: &[u8], limits: Limits) -> Result<Vec<u8>> {
    let limit = limits.max_bytes();
    decompress_to_vec_with_limit(data, limit.try_into().unwrap_or(usize::MAX)).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => Error::Limit { needed: limit + 1, limit, unit: "or more bytes in a chunk" },
        _ => malformed("a chunk does not inflate"),
    })
}
