//! Luma and chroma to RGB, for JPEG and TIFF. The rounding is that of libjpeg and libtiff.

const FRACTION_BITS: u32 = 16;

pub(super) struct YCbCr {
    /// What each code of Y, Cb and Cr stands for.
    levels: [[i32; 256]; 3],
    /// Cr in red, Cr and Cb in green, and Cb in blue, in fixed point.
    weights: [i32; 4],
}

impl YCbCr {
    /// The share of red, green and blue in luma, by ITU-R BT.601.
    pub const BT_601: [f64; 3] = [0.299, 0.587, 0.114];
    /// The codes of black and white, then of zero and full Cb, and of zero and full Cr.
    pub const FULL_RANGE: [f64; 6] = [0.0, 255.0, 128.0, 255.0, 128.0, 255.0];

    pub fn jfif() -> Self {
        Self::with_weights([1.402, 0.71414, 0.34414, 1.772], Self::FULL_RANGE)
    }

    pub fn new([red, green, blue]: [f64; 3], range: [f64; 6]) -> Self {
        let (cr, cb) = (2.0 - 2.0 * red, 2.0 - 2.0 * blue);
        Self::with_weights([cr, red * cr / green, blue * cb / green, cb], range)
    }

    fn with_weights(weights: [f64; 4], range: [f64; 6]) -> Self {
        // The clamps keep the products within 32 bits, whatever the file says.
        let levels = [(0, 255.0), (2, 127.0), (4, 127.0)].map(|(at, full)| {
            let level = |code: usize| (code as f64 - range[at]) * full / (range[at + 1] - range[at]);
            std::array::from_fn(|code| (level(code) as i32).clamp(-4096, 4096))
        });
        let fixed = |weight: f64| (weight.clamp(0.0, 2.0) * f64::from(1 << FRACTION_BITS)).round() as i32;
        Self { levels, weights: weights.map(fixed) }
    }

    /// Converts the first three bytes of each pixel of `size` bytes.
    pub fn convert(&self, pixels: &mut [u8], size: usize) {
        let [cr_red, cr_green, cb_green, cb_blue] = self.weights;
        for pixel in pixels.chunks_exact_mut(size) {
            let [luma, cb, cr] = [0, 1, 2].map(|channel| self.levels[channel][usize::from(pixel[channel])]);
            let offsets = [cr_red * cr, -cr_green * cr - cb_green * cb, cb_blue * cb];
            let rgb = offsets.map(|offset| luma + ((offset + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS));
            pixel[..3].copy_from_slice(&rgb.map(|sample| sample.clamp(0, 255) as u8));
        }
    }
}
