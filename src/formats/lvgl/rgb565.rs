//! Colours of 16 bits.

/// Keeps the top bits, with no rounding, as graphics libraries do: a colour in an image then matches the same colour
/// when the firmware draws it.
pub(crate) fn pack(rgb: [u8; 3]) -> u16 {
    let [red, green, blue] = rgb.map(u16::from);
    red >> 3 << 11 | green >> 2 << 5 | blue >> 3
}

/// Repeats each sample's top bits below it, so that white stays white.
pub(crate) fn unpack(word: u16) -> [u8; 3] {
    [(11, 5), (5, 6), (0, 5)].map(|(shift, bits)| {
        let top = ((word >> shift) as u8) << (8 - bits);
        top | top >> bits
    })
}
