//! The pictures of the Runs, Cost, Planes and Changes views. Each is an ordinary bitmap with a small palette.

use std::sync::Arc;

use eframe::egui::Color32;
use rayon::prelude::*;
use rle_studio::{
    Bitmap, Error, FrameSource, PixelType, Progress, Result, RleFile,
    inspect::{self, Coding, Mark},
    reduce::Difference,
};

use super::View;
use crate::theme::maps;

pub struct PlanePicture {
    pub name: String,
    pub bitmap: Arc<Bitmap>,
    pub bytes: u64,
}

/// The picture of the Runs, Cost or Changes view, for the selected frame of `file`. The other views have none.
pub fn of_view(
    view: View,
    file: &RleFile<'_>,
    original: &Bitmap,
    decoded: &Bitmap,
    progress: &Progress,
) -> Result<Option<Arc<Bitmap>>> {
    match view {
        View::Runs => runs(file, progress).map(Some),
        View::Cost => cost(file, progress).map(Some),
        View::Changes => changes(original, decoded, progress).map(Some),
        View::Decoded | View::Planes => Ok(None),
    }
}

pub fn runs(file: &RleFile<'_>, progress: &Progress) -> Result<Arc<Bitmap>> {
    let palette = maps::CODINGS.iter().flat_map(|key| [key.color, key.border]);
    let index = |mark: Mark| {
        let key = maps::CODINGS.iter().position(|key| key.coding == mark.coding).unwrap_or_default();
        2 * key as u8 + u8::from(mark.starts_packet)
    };
    inspect::paint(file, rgba(palette), index, progress).map(Arc::new)
}

pub fn cost(file: &RleFile<'_>, progress: &Progress) -> Result<Arc<Bitmap>> {
    let heat = maps::heat();
    // A still image does without this 17th colour, which doubles the picture's size.
    let unchanged = (file.frame_count() > 1).then(|| maps::key(Coding::Unchanged).color);
    let index =
        |mark: Mark| if mark.coding == Coding::Unchanged { heat.len() as u8 } else { maps::heat_step(mark.bits) };
    inspect::paint(file, rgba(heat.into_iter().chain(unchanged)), index, progress).map(Arc::new)
}

pub fn planes(file: &RleFile<'_>, progress: &Progress) -> Result<Vec<PlanePicture>> {
    let planes = inspect::planes(file, progress)?.into_iter();
    Ok(planes.map(|it| PlanePicture { name: it.name, bytes: it.bytes, bitmap: Arc::new(it.picture) }).collect())
}

/// Changed pixels in colour, over a dim copy of the picture for orientation.
pub fn changes(original: &Bitmap, changed: &Bitmap, progress: &Progress) -> Result<Arc<Bitmap>> {
    let (width, height) = (original.width(), original.height());
    let mut data = vec![0; PixelType::Indexed4.row_bytes(width) * height as usize];
    data.par_chunks_mut(PixelType::Indexed4.row_bytes(width)).zip(0..height).try_for_each(|(row, y)| {
        let pixels = Difference::in_row(original, changed, y).into_iter().zip(original.row_rgba8(y));
        for (x, (error, [_, green, _, alpha])) in pixels.enumerate() {
            let index = match error.checked_ilog2() {
                Some(magnitude) => 8 + magnitude as u8,
                None => green.min(alpha) / 32,
            };
            row[x / 2] |= index << (4 - x % 2 * 4);
        }
        if progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    })?;
    let palette = rgba(maps::unchanged().into_iter().chain(maps::changed()));
    Bitmap::with_palette(width, height, PixelType::Indexed4, data, palette).map(Arc::new)
}

fn rgba(colors: impl IntoIterator<Item = Color32>) -> Vec<[u8; 4]> {
    colors.into_iter().map(|color| color.to_array()).collect()
}
