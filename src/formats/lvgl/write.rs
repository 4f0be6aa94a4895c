//! LVGL output.

use super::{COMPRESSED, Header, MAGIC, NAME, RLE, SCHEME};
use crate::{Error, Result, formats::packets};

pub(crate) fn write(header: Header, mut payload: Vec<u8>) -> Result<Vec<u8>> {
    let block_size = header.color_format.block_size();
    let payload_len = payload.len();
    payload.resize(payload_len.next_multiple_of(block_size), 0);
    // LVGL copies what fits of a literal's last block, but drops the last block of a run.
    let stream = packets::pack(SCHEME, &payload, block_size, usize::from(payload.len() > payload_len));

    let (Ok(stream_len), Ok(payload_len)) = (u32::try_from(stream.len()), u32::try_from(payload_len)) else {
        return Err(Error::unfit(NAME, "the pixels would pass 4 GiB", "make the image smaller"));
    };
    let mut file = vec![MAGIC, header.color_format as u8];
    file.extend([COMPRESSED, header.width, header.height, header.stride, 0].into_iter().flat_map(u16::to_le_bytes));
    file.extend([RLE, stream_len, payload_len].into_iter().flat_map(u32::to_le_bytes));
    file.extend(stream);
    Ok(file)
}
