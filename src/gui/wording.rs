//! Formats numbers and names for display.

use std::{path::Path, time::Duration};

pub use rle_studio::files::human_bytes as size;
use rle_studio::{
    Error,
    files::{FileError, printable},
    inspect::{Coding, Part, StreamPacket},
    reduce::{Difference, Reduction},
};

use crate::theme::maps;

/// `140:1`, `21.4:1` or `0.97:1`.
pub fn ratio(original: u64, compressed: u64) -> String {
    let ratio = original as f64 / compressed.max(1) as f64;
    let decimals = match ratio {
        ..9.995 => 2,
        ..99.95 => 1,
        _ => 0,
    };
    format!("{ratio:.decimals$}:1")
}

/// `54 % smaller than PNG` or `12 % larger than PNG`.
pub fn compare_size(bytes: u64, reference: u64, name: &str) -> String {
    let difference = percent(bytes.abs_diff(reference) as f64 / reference.max(1) as f64);
    match bytes.cmp(&reference) {
        std::cmp::Ordering::Less => format!("{difference} smaller than {name}"),
        std::cmp::Ordering::Equal => format!("the same size as {name}"),
        std::cmp::Ordering::Greater => format!("{difference} larger than {name}"),
    }
}

/// A fraction as a percentage, with enough decimals not to round to 0 % or 100 %.
pub fn percent(share: f64) -> String {
    let percent = share * 100.0;
    let margin = percent.abs().min((100.0 - percent).abs());
    let decimals = if margin == 0.0 { 0 } else { (-margin.log10()).ceil().clamp(0.0, 4.0) as usize };
    format!("{percent:.decimals$} %")
}

/// `1,200`.
pub fn number(number: u64) -> String {
    let digits = number.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

/// `1 file`, `1,200 files`.
pub fn count(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

/// `1,200 bytes`.
pub fn bytes(bytes: u64) -> String {
    count(bytes, "byte")
}

/// `24.3 bits`, with two significant digits at least, however small the value.
pub fn bits(bits: f32) -> String {
    let decimals = (1.0 - bits.log10().floor()).clamp(1.0, 6.0) as usize;
    format!("{bits:.decimals$} bits")
}

/// `0.04 ms`, `12 ms` or `1.3 s`.
pub fn duration(duration: Duration) -> String {
    let millis = duration.as_secs_f64() * 1000.0;
    let (value, unit) = if millis < 999.5 { (millis.max(0.01), "ms") } else { (millis / 1000.0, "s") };
    let decimals = match value {
        ..0.995 => 2,
        ..9.95 => 1,
        _ => 0,
    };
    format!("{value:.decimals$} {unit}")
}

/// `256 colours`, to follow "reduce it to".
pub fn reduction_target(reduction: Reduction) -> String {
    match reduction {
        Reduction::Colors(colors) => format!("{colors} colours"),
        Reduction::Bits(bits) => count(bits.into(), "bit"),
        Reduction::Gray => "grey".to_owned(),
        _ => "black and white".to_owned(),
    }
}

/// An error's message. A reduction that it advises is given in words, not as the command line takes it.
pub fn error(error: &Error) -> String {
    let message = error.to_string();
    let Some(reduction) = Reduction::advised_for(error) else { return message };
    message.replace(&format!("with {reduction}"), &format!("to {}", reduction_target(reduction)))
}

/// As [`error`], after the file's path.
pub fn file_error(failure: &FileError) -> String {
    format!("{}: {}", printable(&failure.path), printable(error(&failure.error)))
}

/// `a5 1e 1e`.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
}

/// `a5 1e …`, for data of `len` bytes that starts with `bytes`. The dots count as one of `max_bytes`.
fn hex_up_to(bytes: &[u8], len: usize, max_bytes: usize) -> String {
    if len <= bytes.len().min(max_bytes) {
        return hex(bytes);
    }
    format!("{} …", hex(&bytes[..bytes.len().min(max_bytes - 1)]))
}

/// `run of 40 pixels`.
pub fn packet(coding: Coding, length: u64, unit: &str) -> String {
    format!("{} of {}", maps::key(coding).name, count(length, unit))
}

/// A packet in hex. If it shares a byte with another, it is in binary: `0b0111`.
pub fn packet_data(packet: &StreamPacket<'_>, max_bytes: usize) -> String {
    if packet.bytes.is_empty() || packet.skipped_bits == 0 && packet.bits % 8.0 == 0.0 {
        return hex_up_to(packet.bytes, packet.bytes.len(), max_bytes);
    }
    let digits: String = packet.bytes.iter().map(|byte| format!("{byte:08b}")).collect();
    format!("0b{}", &digits[usize::from(packet.skipped_bits)..][..packet.bits as usize])
}

pub fn part_data(part: &Part, max_bytes: usize) -> String {
    if part.bytes.is_empty() { String::new() } else { hex_up_to(&part.bytes, (part.bits / 8) as usize, max_bytes) }
}

pub fn reduced(difference: Difference) -> String {
    format!("Reduced: {difference}")
}

pub fn file_name(path: &Path) -> String {
    printable(path.file_name().unwrap_or(path.as_os_str()))
}

/// Capitalises the first letter. The library's messages start in lower case, to follow a file's name.
pub fn sentence(text: impl ToString) -> String {
    let text = text.to_string();
    let mut letters = text.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_three_digits_and_never_round_to_0_or_100_percent() {
        assert_eq!([ratio(21, 15), ratio(214, 10), ratio(1400, 10)], ["1.40:1", "21.4:1", "140:1"]);
        assert_eq!(compare_size(46, 100, "PNG"), "54 % smaller than PNG");
        assert_eq!(compare_size(1003, 1000, "PNG"), "0.3 % larger than PNG");
        assert_eq!(compare_size(4, 10_000, "raw"), "99.96 % smaller than raw");
        let durations = [40, 1260, 12_400, 999_700].map(|micros| duration(Duration::from_micros(micros)));
        assert_eq!(durations, ["0.04 ms", "1.3 ms", "12 ms", "1.0 s"]);
        assert_eq!([count(1, "file"), count(1200, "file")], ["1 file", "1,200 files"]);
    }
}
