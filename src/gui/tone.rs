//! How samples become the colours on the screen: a stretch for 16-bit images that use little of their range, and
//! ICC profiles. Neither ever changes a file.

use std::sync::{Arc, Mutex, PoisonError};

use eframe::egui::Color32;
use moxcms::{ColorProfile, DataColorSpace, Layout, Transform8BitExecutor, TransformOptions};
use rle_studio::Bitmap;

/// The widest range of samples that is stretched: 14 bits. Higher helps more dim images, but alters ordinary ones.
const MAX_STRETCHED_SPAN: u16 = u16::MAX / 4;

/// The lowest and the highest colour sample of 16-bit pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SampleRange {
    pub low: u16,
    pub high: u16,
}

impl SampleRange {
    /// `None` unless the bitmap has 16 bits a sample.
    pub fn of(bitmap: &Bitmap) -> Option<Self> {
        let pixel_type = Some(bitmap.pixel_type()).filter(|it| it.depth() == 16)?;
        let colors = if pixel_type.has_alpha() { pixel_type.channels() - 1 } else { pixel_type.channels() };
        let pixels = bitmap.data().as_chunks().0.chunks_exact(pixel_type.channels());
        let samples = pixels.flat_map(|pixel| &pixel[..colors]).map(|&bytes| u16::from_be_bytes(bytes));
        samples.map(|sample| Self { low: sample, high: sample }).reduce(Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Whether the picture would look almost flat without a stretch.
    pub fn is_narrow(self) -> bool {
        (1..=MAX_STRETCHED_SPAN).contains(&(self.high - self.low))
    }

    /// Maps the range to 0 to 255. Alpha keeps its own.
    pub fn stretch(self, [red, green, blue, alpha]: [u16; 4]) -> [u8; 4] {
        let span = u32::from(self.high - self.low).max(1);
        let scale =
            |sample: u16| ((u32::from(sample.clamp(self.low, self.high) - self.low) * 255 + span / 2) / span) as u8;
        [scale(red), scale(green), scale(blue), (alpha >> 8) as u8]
    }
}

/// Converts from an ICC profile to sRGB.
#[derive(Clone)]
pub struct Profile {
    transform: Arc<Transform8BitExecutor>,
    is_gray: bool,
}

impl Profile {
    /// `None` if the bitmap has no profile, or one that cannot be read or is for other pixels.
    pub fn of(bitmap: &Bitmap) -> Option<Self> {
        // Every tile of a picture asks for the same one, and building its tables takes longer than a tile.
        static LATEST: Mutex<Option<(Vec<u8>, Option<Profile>)>> = Mutex::new(None);
        let bytes = bitmap.metadata().icc_profile.as_ref()?;
        let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|(known, _)| known != bytes);
        let (_, profile) = latest.get_or_insert_with(|| (bytes.clone(), Self::parse(bytes)));
        let has_color = bitmap.pixel_type().is_indexed() || bitmap.pixel_type().channels() >= 3;
        profile.clone().filter(|profile| !(profile.is_gray && has_color))
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        let profile = ColorProfile::new_from_slice(bytes).ok()?;
        let layout = match profile.color_space {
            DataColorSpace::Rgb => Layout::Rgb,
            DataColorSpace::Gray => Layout::Gray,
            _ => return None,
        };
        let screen = ColorProfile::new_srgb();
        let transform =
            profile.create_transform_8bit(layout, &screen, Layout::Rgb, TransformOptions::default()).ok()?;
        Some(Self { transform, is_gray: layout == Layout::Gray })
    }

    pub fn apply(&self, texels: &mut [Color32]) {
        let channels = if self.is_gray { 1 } else { 3 };
        let samples: Vec<_> =
            texels.iter().flat_map(|it| it.to_srgba_unmultiplied().into_iter().take(channels)).collect();
        let mut converted = vec![[0; 3]; texels.len()];
        if self.transform.transform(&samples, converted.as_flattened_mut()).is_ok() {
            for (texel, [red, green, blue]) in texels.iter_mut().zip(converted) {
                *texel = Color32::from_rgba_unmultiplied(red, green, blue, texel.a());
            }
        }
    }
}
