//! Reads all that a file says before its first strip.

use super::{
    CHECKSUM_LEN, FORMAT, MAGIC, VERSION, checksum,
    chunks::InflateBudget,
    fields::{Fields, MAX_NUMBER_BYTES},
    frame_table::{self, FrameEntry},
    malformed,
    picture::{self, FrameKind, StripEntry},
};
use crate::{Animation, Error, Limits, Recipe, Result};

#[derive(Debug)]
pub(super) struct Header {
    pub recipe: Recipe,
    /// At least one, and the first is a key frame.
    pub frames: Vec<FrameEntry>,
    /// Where each frame's strips start after the header, and where the last ones end.
    pub offsets: Vec<u64>,
    pub animation: Option<Animation>,
}

/// Returns the header and the rest of the file.
pub(super) fn parse(file: &[u8], limits: Limits) -> Result<(Header, &[u8])> {
    let (fields, rest) = checked_body(file)?;
    let budget = &mut InflateBudget { limit: limits.max_bytes(), used: 0 };
    let picture::Parsed { picture, recipe, strips, frame_table } = picture::parse(fields, limits, budget)?;
    let mut frames = vec![FrameEntry { picture: picture.into(), kind: FrameKind::Key, strips }];
    let animation = match frame_table {
        Some(table) => frame_table::read(Fields(&table), recipe, &mut frames, limits, budget)?,
        None => None,
    };
    let mut offsets = vec![0];
    let mut end = 0;
    for frame in &frames {
        end += frame.strips.iter().map(StripEntry::file_len).sum::<u64>();
        offsets.push(end);
    }
    if let Some(extra @ 1..) = (rest.len() as u64).checked_sub(end) {
        return Err(malformed(format!("{extra} bytes follow its last strip")));
    }
    Ok((Header { recipe, frames, offsets, animation }, rest))
}

/// The header's fields, once its checksum holds, and the rest of the file.
fn checked_body(file: &[u8]) -> Result<(Fields<'_>, &[u8])> {
    let truncated = || Error::Truncated { format: FORMAT };
    let Some(rest) = file.strip_prefix(MAGIC) else {
        return Err(if !file.is_empty() && MAGIC.starts_with(file) { truncated() } else { Error::NotRle });
    };
    let mut fields = Fields(rest);
    match fields.byte().map_err(|_| truncated())? {
        0 => return Err(malformed("there is no version 0")),
        VERSION => {}
        newer => return Err(Error::NewerVersion(newer)),
    }
    let ends_in_number = fields.0.len() < MAX_NUMBER_BYTES && fields.0.iter().all(|&byte| byte >= 0x80);
    let len = fields.number().map_err(|error| if ends_in_number { truncated() } else { error })?;
    let body = fields.take(len).map_err(|_| truncated())?;
    let checked = &file[..file.len() - fields.0.len()];
    if fields.take(CHECKSUM_LEN).map_err(|_| truncated())? != checksum(checked) {
        return Err(malformed("the header fails its checksum"));
    }
    Ok((Fields(body), fields.0))
}
