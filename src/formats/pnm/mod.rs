//! Netpbm's formats: PBM, PGM, PPM and PAM. The `image` crate widens 1-bit pixels to bytes and copies the raster,
//! so both directions are ours.

mod header;
mod read;
mod text_encoding;
mod write;

pub(crate) use read::BinaryHeader;
pub(super) use read::read;
pub(super) use write::write;

pub(super) const NAME: &str = "PNM";

pub(super) fn matches(file: &[u8]) -> bool {
    has_magic(file) || text_encoding::to_utf8(&file[..file.len().min(32)]).is_some()
}

fn has_magic(file: &[u8]) -> bool {
    matches!(file, [b'P', b'1'..=b'7', next, ..] if next.is_ascii_whitespace() || *next == b'#')
}

/// In PBM a set bit is black.
fn invert(bits: &mut [u8]) {
    for byte in bits {
        *byte = !*byte;
    }
}
