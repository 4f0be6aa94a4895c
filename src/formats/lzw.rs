//! LZW streams, through `weezl`.

use weezl::{LzwStatus, decode::Configuration};

use super::input::{Fault, Parsed};

/// A code of 12 bits stands for at most 4,096 bytes.
pub(super) const EXPANSION: u64 = 4096 * 8 / 12 + 1;

/// Decodes a stream until it ends or `out` is full, and returns the bytes written.
pub(super) fn fill(configuration: Configuration, mut stream: &[u8], out: &mut [u8]) -> Parsed<usize> {
    let mut decoder = configuration.with_yield_on_full_buffer(true).build();
    let mut written = 0;
    while written < out.len() {
        let step = decoder.decode_bytes(stream, &mut out[written..]);
        stream = &stream[step.consumed_in..];
        written += step.consumed_out;
        match step.status {
            Ok(LzwStatus::Ok) => {}
            Err(_) if written < out.len() => return Err(Fault::damaged("its LZW data is invalid")),
            _ => break,
        }
    }
    Ok(written)
}
