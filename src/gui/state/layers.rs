//! The pictures of the Runs, Cost, Planes, Changes and Difference views. Each is a bitmap with a small palette.

use std::sync::Arc;

use eframe::egui::Color32;
use rayon::prelude::*;
use rle_studio::{
    Bitmap, Error, FrameSource, PixelType, Progress, Result, RleFile,
    inspect::{self, Coding, FramePainter, Mark, Unstored},
    reduce::Difference,
};

use super::{Frame, View};
use crate::theme::maps;

pub struct PlanePicture {
    pub name: String,
    pub bitmap: Arc<Bitmap>,
    pub bytes: u64,
}

/// The colours of the Runs or Cost view, and the index of the one that a pixel gets.
struct Scheme {
    palette: Vec<[u8; 4]>,
    choose: fn(Mark) -> u8,
}

impl Scheme {
    fn runs() -> Self {
        let choose = |mark: Mark| {
            let key = maps::CODINGS.iter().position(|key| key.coding == mark.coding).unwrap_or_default();
            2 * key as u8 + u8::from(mark.starts_packet)
        };
        Self { palette: rgba(maps::CODINGS.iter().flat_map(|key| [key.color, key.border])), choose }
    }

    /// A still image does without the 17th colour, for unchanged pixels, which doubles the picture's size.
    fn cost(has_frames: bool) -> Self {
        let unchanged = has_frames.then(|| maps::key(Coding::Unchanged).color);
        let choose = |mark: Mark| match mark.coding {
            Coding::Unchanged => maps::HEAT_STEPS as u8,
            _ => maps::heat_step(mark.bits),
        };
        Self { palette: rgba(maps::heat().into_iter().chain(unchanged)), choose }
    }
}

/// The picture of the Runs, Cost or Changes view for a frame. The other views have none.
pub fn of_frame(
    view: View,
    frame: &Frame,
    painter: &mut FramePainter<'_>,
    progress: &Progress,
) -> Result<Option<Arc<Bitmap>>> {
    let Scheme { palette, choose } = match (view, &frame.decoded) {
        (View::Runs, _) => Scheme::runs(),
        (View::Cost, _) => Scheme::cost(true),
        (View::Changes, Some(decoded)) => return changes(&frame.original, decoded, progress).map(Some),
        _ => return Ok(None),
    };
    Ok(Some(Arc::new(painter.paint(frame.index, palette, choose, progress)?)))
}

pub fn runs(file: &RleFile<'_>, progress: &Progress) -> Result<Arc<Bitmap>> {
    let Scheme { palette, choose } = Scheme::runs();
    Unstored::new(file).paint(palette, choose, progress).map(Arc::new)
}

pub fn cost(file: &RleFile<'_>, progress: &Progress) -> Result<Arc<Bitmap>> {
    let Scheme { palette, choose } = Scheme::cost(file.frame_count() > 1);
    Unstored::new(file).paint(palette, choose, progress).map(Arc::new)
}

pub fn planes(file: &RleFile<'_>, progress: &Progress) -> Result<Vec<PlanePicture>> {
    let planes = inspect::planes(file, progress)?.into_iter();
    Ok(planes.map(|it| PlanePicture { name: it.name, bytes: it.bytes, bitmap: Arc::new(it.picture) }).collect())
}

/// Where one of two files of the same picture spends more bits than the other.
pub fn difference(left: &RleFile<'_>, right: &RleFile<'_>, progress: &Progress) -> Result<Arc<Bitmap>> {
    // A cost is held in a byte, on a logarithmic scale: from 1/4096 bit to 650 bits.
    const STEPS_PER_DOUBLING: f32 = 12.0;
    const MIN_EXPONENT: f32 = -12.0;
    let step_of = |mark: Mark| ((mark.bits.log2() - MIN_EXPONENT) * STEPS_PER_DOUBLING).round() as u8;
    let bits_of = |step: usize| (step as f32 / STEPS_PER_DOUBLING + MIN_EXPONENT).exp2();
    let costs =
        |file: &RleFile<'_>| Unstored::new(file).paint(vec![[0; 4]; 256], step_of, progress).map(Bitmap::into_data);

    let excess: Vec<_> =
        (0..256 * 256).map(|pair| maps::excess_step(bits_of(pair % 256) - bits_of(pair / 256))).collect();
    let mut data = costs(left)?;
    for (pixel, right_step) in data.iter_mut().zip(costs(right)?) {
        *pixel = excess[usize::from(*pixel) * 256 + usize::from(right_step)];
    }
    Bitmap::with_palette(left.width(), left.height(), PixelType::Indexed8, data, rgba(maps::excess())).map(Arc::new)
}

/// Changed pixels in colour, over a dim copy of the picture for orientation.
pub fn changes(original: &Bitmap, changed: &Bitmap, progress: &Progress) -> Result<Arc<Bitmap>> {
    let (width, height) = (original.width(), original.height());
    let mut data = vec![0; PixelType::Indexed4.row_bytes(width) * height as usize];
    data.par_chunks_mut(PixelType::Indexed4.row_bytes(width))
        .zip(0..height)
        .map(|(row, y)| {
            let pixels = Difference::in_row(original, changed, y).into_iter().zip(original.row_rgba8(y));
            for (x, (error, [_, green, _, alpha])) in pixels.enumerate() {
                let index = match error.checked_ilog2() {
                    Some(magnitude) => 8 + magnitude as u8,
                    None => green.min(alpha) / 32,
                };
                row[x / 2] |= index << (4 - x % 2 * 4);
            }
            if progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
        })
        .collect::<Result<()>>()?;
    let palette = rgba(maps::unchanged().into_iter().chain(maps::changed()));
    Bitmap::with_palette(width, height, PixelType::Indexed4, data, palette).map(Arc::new)
}

fn rgba(colors: impl IntoIterator<Item = Color32>) -> Vec<[u8; 4]> {
    colors.into_iter().map(|color| color.to_array()).collect()
}
