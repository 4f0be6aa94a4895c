//! Resolutions in the units of other formats.

use crate::Resolution;

const INCH: f64 = 0.0254;

/// The unit of length that a file counts pixels in.
#[derive(Clone, Copy)]
pub(super) enum Unit {
    /// The numbers give only the shape of a pixel.
    None,
    Inch,
    Centimetre,
    Metre,
}

/// The resolution with that many pixels to the unit, unless the numbers say nothing.
pub(super) fn per(unit: Unit, x: impl Into<f64>, y: impl Into<f64>) -> Option<Resolution> {
    let (x, y) = (x.into(), y.into());
    let metres = match unit {
        Unit::None if x == y => return None,
        Unit::None | Unit::Metre => 1.0,
        Unit::Inch => INCH,
        Unit::Centimetre => 0.01,
    };
    let [x, y] = [x, y].map(|count| (count / metres).round() as u32);
    (x != 0 && y != 0).then_some(Resolution { x, y, per_metre: !matches!(unit, Unit::None) })
}

/// The resolution in whole dots per inch, if that loses nothing.
pub(super) fn exact_dpi(resolution: Resolution) -> Option<[u16; 2]> {
    nearest_dpi(resolution).filter(|&[x, y]| per(Unit::Inch, x, y) == Some(resolution))
}

pub(super) fn nearest_dpi(resolution: Resolution) -> Option<[u16; 2]> {
    resolution.per_metre.then(|| [resolution.x, resolution.y].map(|count| (f64::from(count) * INCH).round() as u16))
}
