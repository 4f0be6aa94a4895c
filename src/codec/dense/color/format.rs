//! Any pixel as one number: its samples in lanes of 16 bits, in the order in which they are coded.

use crate::{
    PixelType,
    bitmap::packing,
    codec::{method::coder::Strip, modeling::pixel::Pixel},
};

pub(super) type Color = u64;

/// An index rides in the top byte of its colour, so that two entries of one colour stay apart.
const INDEX_SHIFT: u32 = 56;

/// What a lane holds. The model learns each apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Alpha,
    Green,
    Red,
    Blue,
    Gray,
}

impl Role {
    pub const COUNT: usize = 5;
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Format {
    pixel_type: PixelType,
    /// By lane.
    pub roles: &'static [Role],
    /// The largest sample.
    pub max: i32,
    /// The bits of a colour that its samples can set.
    sample_bits: Color,
    /// The colour of each index. It is empty unless the strip has a palette.
    pub palette: Vec<Color>,
}

impl Format {
    pub fn new(strip: Strip<'_>) -> Self {
        let pixel_type = strip.shape.pixel_type;
        let entries = strip.palette;
        let has_alpha = pixel_type.has_alpha() || entries.iter().any(|&[.., alpha]| alpha != u8::MAX);
        let has_color = pixel_type.channels() >= 3 || entries.iter().any(|&[r, g, b, _]| r != g || g != b);
        let roles: &[Role] =
            if has_color { &[Role::Alpha, Role::Green, Role::Red, Role::Blue] } else { &[Role::Alpha, Role::Gray] };
        let roles = if has_alpha { roles } else { &roles[1..] };
        let color = |(entry, index): (&[u8; 4], Color)| {
            let lanes = roles.iter().rfold(0, |color, &role| color << 16 | Color::from(entry[channel_of(role, 4)]));
            lanes | index << INDEX_SHIFT
        };
        let max = if entries.is_empty() { (1 << pixel_type.depth()) - 1 } else { u8::MAX.into() };
        let sample_bits = roles.iter().fold(0, |bits, _| bits << 16 | max as Color);
        Self { pixel_type, roles, max, sample_bits, palette: entries.iter().zip(0..).map(color).collect() }
    }

    #[inline(always)]
    pub fn samples(&self, color: Color) -> [i32; 4] {
        color.samples().map(|sample| sample & self.max)
    }

    #[inline(always)]
    pub fn color(samples: [i32; 4]) -> Color {
        samples.iter().rfold(0, |color, &sample| color << 16 | sample as Color)
    }

    #[inline(always)]
    pub fn index(color: Color) -> usize {
        (color >> INDEX_SHIFT) as usize
    }

    /// Whether a pixel can have this colour. The margin, or an earlier picture, may have one that none can.
    #[inline(always)]
    pub fn allows(&self, color: Color) -> bool {
        if self.palette.is_empty() {
            color & !self.sample_bits == 0
        } else {
            self.palette.get(Self::index(color)) == Some(&color)
        }
    }

    pub fn unpack(&self, bytes: &[u8], row: &mut [Color]) {
        let depth = self.pixel_type.depth();
        if self.pixel_type.bytes_per_pixel() == 1 {
            for (x, color) in row.iter_mut().enumerate() {
                let value = packing::sample(bytes, depth, x);
                *color = if self.palette.is_empty() {
                    value.into()
                } else {
                    self.palette.get(usize::from(value)).copied().unwrap_or(Color::from(value) << INDEX_SHIFT)
                };
            }
            return;
        }
        row.fill(0);
        for (shift, offset) in self.bytes() {
            for (color, pixel) in row.iter_mut().zip(bytes.chunks_exact(self.pixel_type.bytes_per_pixel())) {
                *color |= Color::from(pixel[offset]) << shift;
            }
        }
    }

    pub fn pack(&self, row: &[Color], bytes: &mut [u8]) {
        if self.pixel_type.bytes_per_pixel() == 1 {
            let shift = if self.palette.is_empty() { 0 } else { INDEX_SHIFT };
            let values: Vec<_> = row.iter().map(|color| (color >> shift) as u8).collect();
            return packing::pack(&values, self.pixel_type.depth(), bytes);
        }
        for (shift, offset) in self.bytes() {
            for (color, pixel) in row.iter().zip(bytes.chunks_exact_mut(self.pixel_type.bytes_per_pixel())) {
                pixel[offset] = (color >> shift) as u8;
            }
        }
    }

    /// Where each byte of a pixel is in its colour, and in the pixel.
    fn bytes(&self) -> impl Iterator<Item = (usize, usize)> {
        let size = self.pixel_type.depth() / 8;
        self.roles.iter().enumerate().flat_map(move |(lane, &role)| {
            let first = channel_of(role, self.pixel_type.channels()) * size;
            (0..size).map(move |byte| (16 * lane + 8 * (size - 1 - byte), first + byte))
        })
    }
}

fn channel_of(role: Role, channels: usize) -> usize {
    match role {
        Role::Red | Role::Gray => 0,
        Role::Green => 1,
        Role::Blue => 2,
        Role::Alpha => channels - 1,
    }
}
