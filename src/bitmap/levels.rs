//! Numbering the values that each channel uses, so that samples with gaps between them become neighbours.

use super::PixelType;

/// For each channel, the values in use, in rising order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Levels {
    /// Of the pixels that have those values. It has 8 or 16 bits a sample.
    pixel_type: PixelType,
    pub channels: Vec<Vec<u16>>,
}

impl Levels {
    /// Checks levels that came from a file.
    pub fn new(pixel_type: PixelType, channels: Vec<Vec<u16>>) -> Option<Self> {
        let fits = |values: &Vec<u16>| values.last().is_some_and(|&last| u32::from(last) >> pixel_type.depth() == 0);
        (pixel_type.has_whole_samples() && channels.iter().all(fits)).then_some(Self { pixel_type, channels })
    }

    /// The type of the pixels whose samples are numbers of levels.
    pub fn numbered_type(&self) -> PixelType {
        let depth = if self.channels.iter().all(|values| values.len() <= 256) { 8 } else { 16 };
        PixelType::direct(self.channels.len(), depth).unwrap_or(self.pixel_type)
    }

    /// Replaces each sample by the number of its level.
    pub fn number(&self, pixels: &[u8]) -> Vec<u8> {
        let to = self.numbered_type();
        let mut numbered = vec![0; pixels.len() / self.pixel_type.bytes_per_pixel() * to.bytes_per_pixel()];
        for (channel, values) in self.channels.iter().enumerate() {
            let mut numbers = vec![0; 1 << self.pixel_type.depth()];
            for (&value, number) in values.iter().zip(0..=u16::MAX) {
                numbers[usize::from(value)] = number;
            }
            let mapped = samples(self.pixel_type, pixels, channel).map(|sample| Some(numbers[usize::from(sample)]));
            write_samples(to, mapped, channel, &mut numbered);
        }
        numbered
    }

    /// The reverse of [`number`](Self::number). Returns `None` if a number has no level.
    pub fn restore(&self, numbered: &[u8], pixels: &mut [u8]) -> Option<()> {
        for (channel, values) in self.channels.iter().enumerate() {
            let mapped =
                samples(self.numbered_type(), numbered, channel).map(|it| values.get(usize::from(it)).copied());
            write_samples(self.pixel_type, mapped, channel, pixels)?;
        }
        Some(())
    }
}

/// Finds the [`Levels`] of pixels that come a part at a time.
pub(crate) struct LevelCensus {
    pixel_type: PixelType,
    /// For each channel, whether each value occurs.
    is_used: Vec<Vec<bool>>,
}

impl LevelCensus {
    pub fn new(pixel_type: PixelType) -> Self {
        Self { pixel_type, is_used: vec![vec![false; 1 << pixel_type.depth()]; pixel_type.channels()] }
    }

    pub fn add(&mut self, pixels: &[u8]) {
        for (channel, is_used) in self.is_used.iter_mut().enumerate() {
            for sample in samples(self.pixel_type, pixels, channel) {
                is_used[usize::from(sample)] = true;
            }
        }
    }

    pub fn levels(&self) -> Levels {
        let values = |is_used: &Vec<bool>| {
            (0..=u16::MAX).zip(is_used).filter(|&(_, &is_used)| is_used).map(|(value, _)| value).collect()
        };
        Levels { pixel_type: self.pixel_type, channels: self.is_used.iter().map(values).collect() }
    }
}

/// One channel of pixels with 8 or 16 bits a sample.
pub(crate) fn samples(pixel_type: PixelType, pixels: &[u8], channel: usize) -> impl Iterator<Item = u16> {
    let is_wide = pixel_type.depth() == 16;
    pixels.chunks_exact(pixel_type.bytes_per_pixel()).map(move |pixel| {
        if is_wide { u16::from_be_bytes([pixel[2 * channel], pixel[2 * channel + 1]]) } else { pixel[channel].into() }
    })
}

fn write_samples(
    pixel_type: PixelType,
    samples: impl Iterator<Item = Option<u16>>,
    channel: usize,
    pixels: &mut [u8],
) -> Option<()> {
    for (pixel, sample) in pixels.chunks_exact_mut(pixel_type.bytes_per_pixel()).zip(samples) {
        match pixel_type.depth() {
            16 => pixel[2 * channel..][..2].copy_from_slice(&sample?.to_be_bytes()),
            _ => pixel[channel] = sample? as u8,
        }
    }
    Some(())
}
