//! GIF input.

use super::blocks::Gif;
use crate::{
    Animation, Bitmap, Delay, Limits, PixelType,
    bitmap::{convert, packing},
    formats::{
        Findings, Loss,
        compositor::{Blend, Compositor, Disposal},
        frame_file::FrameDecoder,
        input::{Budget, Parsed},
        lzw,
    },
};

pub fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let gif = Gif::read(file, findings)?;
    if gif.images.len() > 1 {
        findings.add(Loss::FurtherImages);
    }
    first_frame(&gif, Budget::new(limits, file, lzw::EXPANSION).with_skips(), limits, findings)
}

/// The frames are RGB or RGBA, since each image may bring colours of its own.
pub fn open_frames<'a>(file: &'a [u8], limits: Limits, findings: &mut Findings) -> Parsed<Option<FrameDecoder<'a>>> {
    let gif = Gif::read(file, findings)?;
    let area = |width: u32, height: u32| u64::from(width) * u64::from(height);
    let delays = gif.images.iter().map(|image| Delay::new(image.control.centiseconds.into(), 100));
    let budget = Budget::new(limits, file, 4 * lzw::EXPANSION).with_skips();
    let mut screen: Option<(Compositor, bool)> = None;
    Ok(Some(FrameDecoder {
        count: gif.images.len(),
        total_pixels: gif.images.iter().map(|it| area(it.width, it.height).max(area(gif.width, gif.height))).sum(),
        animation: Some(Animation::new(delays.collect::<Result<_, _>>()?, gif.loop_count)),
        next: Box::new(move |index, findings| {
            let (compositor, has_alpha) = match &mut screen {
                Some(screen) => screen,
                none => none.insert(start_screen(&gif, budget, limits, findings)?),
            };
            let image = &gif.images[index];
            // An image of no pixels only adds its delay.
            let (patch, disposal) = if area(image.width, image.height) == 0 {
                (Bitmap::new(1, 1, PixelType::Rgba8, vec![0; 4])?, Disposal::Keep)
            } else {
                (image.bitmap(limits, findings)?, image.control.disposal)
            };
            compositor.draw(&patch, [image.left, image.top], Blend::Over, disposal)?;
            Ok(compositor.shown(*has_alpha)?.with_metadata(gif.metadata.clone()))
        }),
    }))
}

/// The screen under the first image, and whether any of it is ever transparent.
fn start_screen(gif: &Gif, budget: Budget, limits: Limits, findings: &mut Findings) -> Parsed<(Compositor, bool)> {
    let mut compositor = Compositor::new(gif.width, gif.height, false, budget)?;
    let first = first_frame(gif, budget, limits, findings)?;
    let control = gif.images[0].control;
    match control.transparent {
        Some(index) => compositor = compositor.with_blank(first.palette()[usize::from(index)]),
        // The background fills what the image does not.
        None => compositor.draw(&first, [0, 0], Blend::Replace, Disposal::Keep)?,
    }
    let is_cleared = gif.images.iter().any(|image| image.control.disposal == Disposal::Clear);
    Ok((compositor, is_cleared || control.disposal == Disposal::Restore || !convert::is_opaque(&first)))
}

fn first_frame(gif: &Gif, budget: Budget, limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let image = &gif.images[0];
    let palette = image.palette()?;
    budget.check_image(gif.width, gif.height, convert::indexed_for(palette.len()))?;
    let mut indices = image.indices(limits)?;
    let highest = indices.data.iter().copied().max().unwrap_or(0);
    let pixel_type = convert::indexed_for(palette.len().max(usize::from(highest) + 1));
    let mut canvas = budget.canvas(gif.width, gif.height, pixel_type)?;

    // The first image need not fill the screen.
    let background = if usize::from(gif.background) < palette.len() { gif.background } else { 0 };
    let surround = image.control.transparent.unwrap_or(background);
    let mut line = vec![surround; gif.width as usize];
    for (row, y) in canvas.rows().zip(0_u32..) {
        let inside = &mut line[image.left as usize..][..image.width as usize];
        match y.checked_sub(image.top).and_then(|y| indices.row(y as usize)) {
            Some(indices) => inside.copy_from_slice(indices),
            None => inside.fill(surround),
        }
        packing::pack(&line, pixel_type.depth(), row);
    }
    Ok(canvas.finish_with(palette, findings)?.with_metadata(gif.metadata.clone()))
}
