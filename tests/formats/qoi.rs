use crate::support::*;

const END: [u8; 8] = [0, 0, 0, 0, 0, 0, 0, 1];

fn file(width: u8, channels: u8, packets: &[u8]) -> Vec<u8> {
    [b"qoif", &[0, 0, 0, width, 0, 0, 0, 1, channels, 0][..], packets, &END].concat()
}

#[test]
fn a_run_at_the_start_puts_its_colour_into_the_index() {
    const SLOT_OF_BLACK: u8 = 53;
    for channels in [3, 4] {
        let image = read(&file(4, channels, &[0xc1, 0xfe, 1, 2, 3, SLOT_OF_BLACK]));
        assert_eq!(colors(&image), [BLACK, BLACK, [1, 2, 3, 255], BLACK]);
    }
}

#[test]
fn the_end_marker_may_be_missing_but_is_never_taken_for_pixels() {
    let clean = file(1, 3, &[0xfe, 1, 2, 3]);
    assert_opens_with_note(&clean[..clean.len() - END.len()], &clean, "no end marker");
    assert_eq!(refusal(&file(3, 3, &[0xfe, 1, 2, 3])), "the QOI file is cut short");
}
