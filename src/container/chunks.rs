//! The framing of a header's optional parts.

use std::borrow::Cow;

use miniz_oxide::{
    deflate::compress_to_vec,
    inflate::{TINFLStatus, decompress_to_vec_with_limit},
};

use super::{
    fields::{Fields, write_sized},
    malformed,
};
use crate::{Error, Result};

/// Set in the tag of a chunk without which the pixels would be misread.
pub(super) const REQUIRED: u8 = 0x80;
/// Set in the tag of a chunk whose data is deflated.
const DEFLATED: u8 = 0x40;
/// Shorter data is not worth setting up a compressor for.
const MIN_DEFLATED: usize = 48;

pub(super) fn write(id: u8, data: &[u8], out: &mut Vec<u8>) {
    let deflated = (data.len() >= MIN_DEFLATED).then(|| compress_to_vec(data, 9)).filter(|it| it.len() < data.len());
    out.push(if deflated.is_some() { id | DEFLATED } else { id });
    write_sized(deflated.as_deref().unwrap_or(data), out);
}

/// How much all the chunks of a file may inflate to.
pub(super) struct InflateBudget {
    pub limit: u64,
    pub used: u64,
}

/// The id and data of each chunk that `is_known`.
pub(super) fn read<'a>(
    mut fields: Fields<'a>,
    is_known: fn(u8) -> bool,
    budget: &mut InflateBudget,
) -> Result<Vec<(u8, Cow<'a, [u8]>)>> {
    let mut chunks: Vec<(u8, Cow<'_, [u8]>)> = Vec::new();
    while !fields.0.is_empty() {
        let tag = fields.byte()?;
        let data = fields.sized()?;
        let id = tag & !DEFLATED;
        if chunks.iter().any(|&(seen, _)| seen == id) {
            return Err(malformed(format!("chunk {id} is a duplicate")));
        }
        if is_known(id) {
            chunks.push((id, if tag == id { data.into() } else { budget.inflate(data)?.into() }));
        } else if id & REQUIRED != 0 {
            return Err(Error::UnknownFeature { feature: "required chunk", id });
        }
    }
    Ok(chunks)
}

impl InflateBudget {
    fn inflate(&mut self, data: &[u8]) -> Result<Vec<u8>> {
        let Self { limit, used } = *self;
        let inflated = decompress_to_vec_with_limit(data, (limit - used).try_into().unwrap_or(usize::MAX));
        inflated.inspect(|data| self.used += data.len() as u64).map_err(|error| match error.status {
            TINFLStatus::HasMoreOutput => Error::Limit { needed: limit + 1, limit, unit: "or more bytes in a chunk" },
            _ => malformed("a chunk does not inflate"),
        })
    }
}
