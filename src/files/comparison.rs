//! The standard formats' part of the comparison, and the whole table as CSV.

use super::{Format, watched::Watched};
use crate::{
    Bitmap, FrameSource, Progress, Result, Row,
    formats::{self, RleFormat},
};

/// The size of an image in a standard run-length format.
#[derive(Debug)]
#[non_exhaustive]
pub struct FormatRow {
    /// The format.
    pub format: RleFormat,
    /// The size of the whole file, or why the format cannot hold the image.
    pub bytes: Result<u64>,
}

/// The exact file size in each standard format, smallest first; those that cannot hold the image come last.
/// `strip` leaves the metadata out.
pub fn measure_formats(bitmap: &Bitmap, strip: bool) -> Vec<FormatRow> {
    measure_each(bitmap, strip, &Progress::new())
}

/// As [`measure_formats`], for any number of frames. Only TIFF can hold several.
pub fn measure_formats_of_frames(source: &dyn FrameSource, strip: bool, progress: &Progress) -> Result<Vec<FormatRow>> {
    let rows = measure_each(source, strip, &progress.child());
    // A cancel must not pass for a format that cannot hold the image.
    progress.advance(0)?;
    Ok(rows)
}

fn measure_each(source: &dyn FrameSource, strip: bool, progress: &Progress) -> Vec<FormatRow> {
    let source = &Watched { source, strip, progress };
    let measure = |&format| FormatRow { format, bytes: formats::measure_rle(source, format) };
    let mut rows: Vec<_> = RleFormat::ALL.iter().map(measure).collect();
    rows.sort_by_key(|row| *row.bytes.as_ref().unwrap_or(&u64::MAX));
    rows
}

/// The table with the columns `variant,layout,filter,bytes,ratio,unstored_bytes,format`.
///
/// The recipes come first, with the format `rle`. The standard formats that hold the image follow, with no recipe.
pub fn comparison_csv(raw_bytes: u64, rows: &[Row], formats: &[FormatRow]) -> String {
    let line = |recipe: [&str; 3], bytes: u64, unstored_bytes: u64, format: Format| {
        let recipe = recipe.join(",");
        let ratio = raw_bytes as f64 / bytes as f64;
        format!("{recipe},{bytes},{ratio:.4},{unstored_bytes},{}\n", format.extension())
    };
    let mut csv = "variant,layout,filter,bytes,ratio,unstored_bytes,format\n".to_owned();
    for &Row { recipe, bytes, unstored_bytes, .. } in rows {
        let layout = recipe.layout().map_or("", |layout| layout.name());
        let filter = recipe.filter().map_or("", |filter| filter.name());
        csv += &line([recipe.variant_name(), layout, filter], bytes, unstored_bytes, Format::Rle);
    }
    for row in formats {
        if let Ok(bytes) = row.bytes {
            csv += &line([""; 3], bytes, bytes, Format::Standard(row.format));
        }
    }
    csv
}
