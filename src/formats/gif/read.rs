//! GIF input.

use super::blocks::Gif;
use crate::{
    Bitmap, Limits,
    bitmap::packing,
    formats::{
        Findings, Loss, convert,
        input::{Budget, Parsed},
        lzw,
    },
};

pub fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let gif = Gif::read(file, findings)?;
    if gif.images.len() > 1 {
        findings.add(Loss::FurtherImages);
    }
    let image = &gif.images[0];
    let palette = image.palette()?;
    let budget = Budget::new(limits, file, lzw::EXPANSION).with_skips();
    budget.check_image(gif.width, gif.height, convert::indexed_for(palette.len()))?;
    let mut indices = image.indices(limits)?;
    let highest = indices.data.iter().copied().max().unwrap_or(0);
    let pixel_type = convert::indexed_for(palette.len().max(usize::from(highest) + 1));
    let mut canvas = budget.canvas(gif.width, gif.height, pixel_type)?;

    // The first image need not fill the screen.
    let background = Some(gif.background).filter(|&index| usize::from(index) < palette.len());
    let surround = image.control.transparent.or(background).unwrap_or(0);
    let mut line = vec![surround; gif.width as usize];
    for (row, y) in canvas.rows().zip(0_u32..) {
        let inside = &mut line[image.left as usize..][..image.width as usize];
        match y.checked_sub(image.top).and_then(|y| indices.row(y as usize)) {
            Some(indices) => inside.copy_from_slice(indices),
            None => inside.fill(surround),
        }
        packing::pack(&line, pixel_type.depth(), row);
    }
    Ok(canvas.finish_with(palette, findings)?.with_metadata(gif.metadata))
}
