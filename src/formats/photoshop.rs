//! Photoshop's image resources, in which JPEG and PNG files keep their IPTC records.

use super::input::{Input, Parsed};
use crate::Metadata;

const SIGNATURE: &[u8] = b"8BIM";
const IPTC: u16 = 0x0404;
/// The first byte of an IPTC record.
const RECORD_MARK: u8 = 0x1c;

/// Takes in resources, or bare IPTC records.
pub(super) fn read(data: &[u8], metadata: &mut Metadata) {
    if data.first() == Some(&RECORD_MARK) {
        metadata.iptc = Some(data.to_vec());
        return;
    }
    let mut input = Input(data);
    let mut others = metadata.photoshop.take().unwrap_or_default();
    loop {
        let start = input.0;
        match read_resource(&mut input) {
            Ok((IPTC, records)) if metadata.iptc.as_deref().is_none_or(|known| known.starts_with(records)) => {
                metadata.iptc = Some(records.to_vec());
            }
            Ok(_) => others.extend_from_slice(&start[..start.len() - input.0.len()]),
            Err(_) => {
                // What cannot be read is kept as it is.
                others.extend_from_slice(start);
                break;
            }
        }
    }
    if others.iter().any(|&byte| byte != 0) {
        metadata.photoshop = Some(others);
    }
}

fn read_resource<'a>(input: &mut Input<'a>) -> Parsed<(u16, &'a [u8])> {
    input.take(SIGNATURE.len())?;
    let id = input.u16_be()?;
    // The name with its length, and the data, are each padded to an even length.
    let name_len = input.u8()?;
    input.take(name_len | 1)?;
    let len = input.u32_be()?;
    let data = input.take(len)?;
    input.take_at_most(len % 2);
    Ok((id, data))
}

/// The IPTC records and the other resources together, if there are any.
pub(super) fn write(metadata: &Metadata) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    if let Some(records) = &metadata.iptc {
        out.extend([SIGNATURE, &IPTC.to_be_bytes(), &[0, 0], &(records.len() as u32).to_be_bytes(), records].concat());
        out.resize(out.len().next_multiple_of(2), 0);
    }
    if let Some(others) = &metadata.photoshop {
        out.extend_from_slice(others);
    }
    (!out.is_empty()).then_some(out)
}
