//! Plain PNM files as text editors save them: with a byte-order mark, or as UTF-16.

/// The file as ASCII, if it is a plain PNM file in one of those encodings. Other characters belong in comments, and
/// become question marks.
pub(super) fn to_ascii(file: &[u8]) -> Option<Vec<u8>> {
    let narrow = |units: &[u8], low: usize| {
        let ascii = |unit: &[u8; 2]| if unit[1 - low] == 0 { unit[low] } else { b'?' };
        units.as_chunks().0.iter().map(ascii).collect()
    };
    let text: Vec<u8> = match file {
        [0xef, 0xbb, 0xbf, rest @ ..] => rest.to_vec(),
        [0xff, 0xfe, units @ ..] | units @ [b'P', 0, ..] => narrow(units, 0),
        [0xfe, 0xff, units @ ..] | units @ [0, b'P', ..] => narrow(units, 1),
        _ => return None,
    };
    (super::has_magic(&text) && matches!(text[1], b'1'..=b'3')).then_some(text)
}
