//! Logarithms in the unit of logits, 1/128 bit, from integers alone.

/// The logarithm of 1 + i/256, rounded to the nearest.
static FRACTIONS: [u8; 256] = {
    let mut fractions = [0; 256];
    let mut index = 0;
    while index < 256 {
        // Each squaring yields the next bit of the logarithm.
        let mut power = (256 + index as u64) << 22;
        let mut bits = 0;
        let mut step = 0;
        while step < 8 {
            power = (power * power) >> 30;
            let bit = power >> 31;
            bits = bits << 1 | bit;
            power >>= bit;
            step += 1;
        }
        fractions[index] = bits.div_ceil(2) as u8;
        index += 1;
    }
    fractions
};

/// The logarithm of a number's top nine bits. That of 0 is 0.
#[inline(always)]
pub(super) const fn log2(number: u32) -> i32 {
    // The leading 1 gives the whole bits, and the eight bits after it look up the fraction.
    let zeros = (number | (number == 0) as u32).leading_zeros();
    ((31 - zeros) << 7) as i32 + FRACTIONS[(number << zeros >> 23) as u8 as usize] as i32
}

/// The logit of a probability of 16 bits: the reverse of `squash`.
#[inline(always)]
pub(super) fn stretch(probability: u16) -> i32 {
    static LOGITS: [i16; 1024] = {
        let mut logits = [0; 1024];
        let mut index = 0;
        while index < 1024 {
            logits[index as usize] = (log2(2 * index + 1) - log2(2047 - 2 * index)) as i16;
            index += 1;
        }
        logits
    };
    LOGITS[usize::from(probability >> 6)].into()
}
