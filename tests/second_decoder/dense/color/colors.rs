//! dense-color.md: "Colours".

use crate::{dense::Strip, pixels::Pixel};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Alpha,
    Green,
    Red,
    Blue,
    Gray,
}

pub struct Colors {
    pub roles: Vec<Role>,
    pub max: i64,
    /// The colour of each index, if the strip has a palette.
    pub palette: Vec<i64>,
    /// Where each lane is among the samples of a pixel, or of a palette's entry.
    channels: Vec<usize>,
}

pub fn color_of(samples: impl IntoIterator<Item = i64>) -> i64 {
    samples.into_iter().zip(0..).map(|(sample, i)| sample << (16 * i)).fold(0, |color, lane| color | lane)
}

pub fn index_of(color: i64) -> usize {
    (color >> 56 & 255) as usize
}

impl Colors {
    pub fn new(&Strip { stored, palette, .. }: &Strip) -> Self {
        let has_alpha = stored.has_alpha() || palette.iter().any(|entry| entry[3] < 255);
        let has_color = stored.has_color() || palette.iter().any(|entry| entry[..3] != [entry[0]; 3]);
        let mut lanes = Vec::new();
        if has_alpha {
            lanes.push((Role::Alpha, if palette.is_empty() { stored.channels - 1 } else { 3 }));
        }
        if has_color {
            lanes.extend([(Role::Green, 1), (Role::Red, 0), (Role::Blue, 2)]);
        } else {
            lanes.push((Role::Gray, 0));
        }
        let (roles, channels): (_, Vec<_>) = lanes.into_iter().unzip();
        let max = if palette.is_empty() { (1 << stored.depth) - 1 } else { 255 };
        let color =
            |(entry, index): (&[u8; 4], i64)| color_of(channels.iter().map(|&at| entry[at].into())) | index << 56;
        Self { roles, max, palette: palette.iter().zip(0..).map(color).collect(), channels }
    }

    pub fn has_palette(&self) -> bool {
        !self.palette.is_empty()
    }

    pub fn lanes(&self) -> std::ops::Range<usize> {
        0..self.roles.len()
    }

    /// The page's `c[i]`.
    pub fn sample(&self, c: i64, i: usize) -> i64 {
        c >> (16 * i) & self.max
    }

    pub fn allows(&self, c: i64) -> bool {
        if self.has_palette() {
            self.palette.get(index_of(c)) == Some(&c)
        } else {
            c == color_of(self.lanes().map(|i| self.sample(c, i)))
        }
    }

    pub fn color(&self, pixel: Pixel) -> i64 {
        if self.has_palette() {
            self.palette[usize::from(pixel[0])]
        } else {
            color_of(self.channels.iter().map(|&at| pixel[at].into()))
        }
    }

    pub fn pixel(&self, c: i64) -> Pixel {
        let mut pixel = [0; 4];
        if self.has_palette() {
            pixel[0] = index_of(c) as u16;
        } else {
            for i in self.lanes() {
                pixel[self.channels[i]] = self.sample(c, i) as u16;
            }
        }
        pixel
    }
}
