//! All masks of a picture as one label image.

use std::{collections::BTreeMap, fmt};

use super::{
    Class, Geometry, MaskFile, Order, Picture, Place, Size, file::located, pixels::bilevel, runs::split_lines,
};
use crate::{Bitmap, Error, Limits, PixelType, Result, sys::memory};

/// What the pixels of a label image hold. The background is always 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Values {
    /// White wherever there is a mask, in a bilevel image.
    Binary,
    /// The [value](super::Class::value) of the mask's class. If all classes have names such as `#804080`, that colour.
    Class,
    /// The position of the mask among those of its picture, from 1. A crowd is no instance, and is left out.
    Instance,
}

impl Values {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Binary, Self::Class, Self::Instance];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Binary => "binary",
            Self::Class => "class",
            Self::Instance => "instance",
        }
    }

    /// What a pixel holds, in a few words.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Binary => "White wherever there is a mask",
            Self::Class => "The number of the mask's class",
            Self::Instance => "The position of the mask among those of its picture, from 1",
        }
    }
}

/// A label image.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rendered {
    /// Grey of 8 bits, or of 16 if a value needs them, unless the [`Values`] say otherwise.
    pub bitmap: Bitmap,
    /// Where masks cover others.
    pub overlaps: Vec<Overlap>,
}

/// Pixels that two masks claim. The one that is [drawn](MaskFile::render) later has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlap {
    /// The mask that loses them.
    pub below: Place,
    /// The mask that covers them.
    pub above: Place,
    /// How many there are.
    pub pixels: u64,
}

impl fmt::Display for Overlap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { below, above, pixels } = self;
        write!(f, "{above} covers {pixels} {} of {below}", if *pixels == 1 { "pixel" } else { "pixels" })
    }
}

/// For each pixel, row by row, the position of the mask on top, or 0.
struct Canvas {
    size: Size,
    owners: Vec<u16>,
    overlaps: Vec<Overlap>,
    limits: Limits,
}

impl MaskFile {
    /// The plainest values that keep apart all masks of each picture, and the classes if they can.
    pub fn default_values(&self) -> Values {
        let is_one_class = match self.classes() {
            [] => true,
            [class] => class.value == 1 && class.color().is_none(),
            _ => false,
        };
        let has_distinct_classes = |picture: &Picture| {
            let mut classes: Vec<_> = picture.records.iter().map(|record| record.class).collect();
            classes.sort_unstable();
            !classes.contains(&None) && classes.is_sorted_by(|one, next| one < next)
        };
        if is_one_class && self.pictures.iter().all(|picture| picture.records.len() <= 1) {
            Values::Binary
        } else if self.pictures.iter().all(has_distinct_classes) {
            Values::Class
        } else {
            Values::Instance
        }
    }

    /// Draws the masks of the picture at `index`, from 0. Crowds lie below all others. Of two other masks, the one
    /// on top has the higher z order, or else the higher score, or else comes later in the file.
    pub fn render(&self, index: usize, geometry: Geometry, values: Values) -> Result<Rendered> {
        let canvas = self.draw(index, geometry, values != Values::Instance)?;
        let picture = self.picture(index)?;
        let bitmap = match values {
            Values::Binary => bilevel(canvas.size, &canvas.samples(|owner| [u8::from(owner != 0)])?)?,
            Values::Class => self.by_class(picture, &canvas)?,
            Values::Instance => canvas.greys(|owner| owner as u16, picture.records.len() as u32)?,
        };
        Ok(Rendered { bitmap, overlaps: canvas.overlaps })
    }

    /// As [`render`](Self::render), for the eye: each mask has a bright colour, on black. Colours repeat after 255.
    pub fn render_colored(&self, index: usize, geometry: Geometry) -> Result<Rendered> {
        let canvas = self.draw(index, geometry, true)?;
        let color_index = |owner: usize| [owner.checked_sub(1).map_or(0, |nth| (nth % 255 + 1) as u8)];
        let indices = canvas.samples(color_index)?;
        let colors = (0..self.picture(index)?.records.len().min(255)).map(bright_color);
        let palette = [[0, 0, 0, 255]].into_iter().chain(colors).collect();
        let bitmap =
            Bitmap::with_palette(canvas.size.width, canvas.size.height, PixelType::Indexed8, indices, palette)?;
        Ok(Rendered { bitmap, overlaps: canvas.overlaps })
    }

    fn by_class(&self, picture: &Picture, canvas: &Canvas) -> Result<Bitmap> {
        let mut colors = vec![[0; 3]];
        let mut values = vec![0];
        for record in &picture.records {
            let class = record.class().map(|class| &self.classes[class]);
            let class = class.ok_or_else(|| located(picture, Some(record), Error::invalid("it has no class")))?;
            colors.push(class.color().unwrap_or_default());
            values.push(class.value as u16);
        }
        let highest = self.classes.iter().map(|class| class.value).max().unwrap_or(0);
        if self.has_color_classes() {
            canvas.image(|owner| colors[owner], PixelType::Rgb8)
        } else {
            canvas.greys(|owner| values[owner], highest)
        }
    }

    /// Whether [`Values::Class`] gives the colours that the classes are named after, and not their values.
    pub fn has_color_classes(&self) -> bool {
        let is_color = |class: &Class| class.color().is_some_and(|color| color != [0; 3]);
        !self.classes().is_empty() && self.classes().iter().all(is_color)
    }

    fn draw(&self, index: usize, geometry: Geometry, with_crowds: bool) -> Result<Canvas> {
        let picture = self.picture(index)?;
        let size = self.size_of(picture, geometry)?;
        check_value(picture.records.len() as u64, "masks in a picture")?;
        let mut owners = memory::zeroed::<u16>(size.pixel_count() as usize)?;
        let mut overlaps = Vec::new();
        for nth in drawing_order(picture, with_crowds) {
            let mask = self.mask(index, nth, geometry)?;
            let (line_len, _) = size.lines(mask.order());
            let (line_step, step) = if mask.order() == Order::Row { (size.width, 1) } else { (1, size.width) };
            let mut covered = BTreeMap::new();
            for (line, span) in mask.runs().iter().flat_map(|run| split_lines(run.clone(), line_len)) {
                for along in span {
                    let owner = &mut owners[(line * u64::from(line_step) + along * u64::from(step)) as usize];
                    if *owner != 0 {
                        *covered.entry(*owner).or_insert(0) += 1;
                    }
                    *owner = nth as u16 + 1;
                }
            }
            overlaps.extend(covered.into_iter().map(|(owner, pixels)| Overlap {
                below: picture.records[usize::from(owner) - 1].place,
                above: picture.records[nth].place,
                pixels,
            }));
        }
        Ok(Canvas { size, owners, overlaps, limits: self.limits })
    }
}

/// The indices of a picture's masks, from the bottom up. A mask with no score is certain.
fn drawing_order(picture: &Picture, with_crowds: bool) -> Vec<usize> {
    let details: Vec<_> = picture.records.iter().map(|record| record.details.get()).collect();
    let layer = |index: usize| (!details[index].is_crowd, details[index].z_order());
    let score = |index: usize| details[index].score.unwrap_or(f64::INFINITY);
    let mut order: Vec<_> = (0..details.len()).filter(|&index| with_crowds || !details[index].is_crowd).collect();
    order.sort_by(|&one, &other| layer(one).cmp(&layer(other)).then(score(one).total_cmp(&score(other))));
    order
}

impl Canvas {
    fn greys(&self, value_of: impl Fn(usize) -> u16, highest: u32) -> Result<Bitmap> {
        check_value(highest.into(), "classes")?;
        if highest <= u8::MAX.into() {
            self.image(|owner| [value_of(owner) as u8], PixelType::Gray8)
        } else {
            self.image(|owner| value_of(owner).to_be_bytes(), PixelType::Gray16)
        }
    }

    fn image<const N: usize>(&self, pixel: impl Fn(usize) -> [u8; N], pixel_type: PixelType) -> Result<Bitmap> {
        Bitmap::new(self.size.width, self.size.height, pixel_type, self.samples(pixel)?)
    }

    fn samples<const N: usize>(&self, pixel: impl Fn(usize) -> [u8; N]) -> Result<Vec<u8>> {
        self.limits.check_bytes(self.size.pixel_count() * N as u64)?;
        let mut pixels = memory::with_capacity(self.owners.len())?;
        pixels.extend(self.owners.iter().map(|&owner| pixel(owner.into())));
        Ok(pixels.into_flattened())
    }
}

fn check_value(needed: u64, unit: &'static str) -> Result<()> {
    let limit = u16::MAX.into();
    if needed > limit { Err(Error::Limit { needed, limit, unit }) } else { Ok(()) }
}

/// Hues a golden angle apart, so that neighbours in the list differ most.
fn bright_color(nth: usize) -> [u8; 4] {
    let hue = (nth as f32 * 137.508 + 200.0) / 60.0;
    let channel = |offset: f32| {
        let sector = (hue + offset) % 6.0;
        (255.0 - 175.0 * sector.min(4.0 - sector).clamp(0.0, 1.0)) as u8
    };
    [channel(5.0), channel(3.0), channel(1.0), 255]
}
