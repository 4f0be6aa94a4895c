//! The size of every recipe, and of other formats for comparison.

use std::sync::mpsc::{self, Receiver};

use eframe::egui::Context;
use rle_studio::{
    Choice, Layout, Method, Progress, Recipe, Row,
    files::{self, Format, FormatRow},
    formats::{ImageFormat, Loss, RleFormat},
};

use super::Pixels;
use crate::{
    gate::{self, Checkpoint},
    work::{Failure, Work, in_own_pool},
};

pub struct References {
    /// A size, or why the format cannot hold the image exactly.
    pub plain: Vec<(ImageFormat, Result<u64, String>)>,
    pub standard: Vec<FormatRow>,
}

impl References {
    fn measure(pixels: &Pixels, keep_metadata: bool, progress: &Progress) -> Result<Self, Failure> {
        let mut plain = Vec::new();
        for format in Comparison::PLAIN_FORMATS {
            let mut settings = files::Settings::new(Format::Image(format));
            settings.strip = !keep_metadata;
            let size = match pixels.convert(&settings, "".as_ref(), progress) {
                Ok(converted) if converted.summary.losses.contains(&Loss::Depth) => {
                    Err(format!("{} holds only 8 bits a sample", format.name()))
                }
                Ok(converted) if converted.summary.losses.contains(&Loss::FurtherImages) => {
                    Err(format!("{} cannot hold all the {}s", format.name(), pixels.noun()))
                }
                converted => converted.map(|it| it.summary.bytes).map_err(|error| error.to_string()),
            };
            if progress.is_cancelled() {
                return Err(rle_studio::Error::Cancelled.into());
            }
            plain.push((format, size));
        }
        Ok(Self { plain, standard: pixels.measure_formats(keep_metadata, progress)? })
    }
}

#[derive(Default)]
pub struct Comparison {
    /// The rows so far. Once `measuring` is done they are all here, the smallest first.
    pub rows: Vec<Row>,
    pub measuring: Work<Vec<Row>>,
    pub references: Work<References>,
    incoming_rows: Option<Receiver<Row>>,
}

impl Comparison {
    pub const PLAIN_FORMATS: [ImageFormat; 2] = [ImageFormat::Png, ImageFormat::Qoi];

    pub fn advance(&mut self, ctx: &Context, pixels: &Pixels, keep_metadata: bool) {
        if self.measuring.is_not_started() {
            self.start_measuring(ctx, pixels.clone(), keep_metadata);
        }
        self.measuring.poll();
        self.references.poll();
        if let Some(incoming_rows) = &self.incoming_rows {
            self.rows.extend(incoming_rows.try_iter());
            if let Some(all) = self.measuring.done() {
                self.rows = all.clone();
                self.incoming_rows = None;
            }
        }
        // These writers cannot be cancelled halfway, so they start only once the table is complete.
        if self.references.is_not_started() && self.is_complete() {
            let pixels = pixels.clone();
            self.references =
                Work::start(ctx, move |progress| in_own_pool(|| References::measure(&pixels, keep_metadata, progress)));
        }
    }

    fn start_measuring(&mut self, ctx: &Context, pixels: Pixels, keep_metadata: bool) {
        let (sender, incoming_rows) = mpsc::channel();
        let worker_ctx = ctx.clone();
        self.rows = Vec::new();
        self.incoming_rows = Some(incoming_rows);
        self.measuring = Work::start(ctx, move |progress| {
            let report = |row: &Row| {
                if sender.send(*row).is_ok() {
                    worker_ctx.request_repaint();
                }
            };
            gate::pass(&worker_ctx, Checkpoint::BeforeMeasuring);
            let rows = in_own_pool(|| Ok(pixels.measure(&Recipe::all(), keep_metadata, progress, &report)?));
            gate::pass(&worker_ctx, Checkpoint::AfterMeasuring);
            rows
        });
    }

    pub fn is_complete(&self) -> bool {
        self.measuring.done().is_some()
    }

    /// The smallest row, once the table is complete.
    pub fn best(&self) -> Option<&Row> {
        self.measuring.done()?.first()
    }

    /// The size in a standard format, or why it cannot hold the image, once that is known.
    pub fn standard_size(&self, format: RleFormat) -> Option<&rle_studio::Result<u64>> {
        self.references.done()?.standard.iter().find(|row| row.format == format).map(|row| &row.bytes)
    }

    /// The rows of a method in a layout: one for each filter.
    pub fn cell(&self, method: Method, layout: Option<Layout>) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |row| row.recipe.method() == method && row.recipe.layout() == layout)
    }

    /// Narrows `choice` to its smallest recipe if the table is complete, so that the encoder need not search.
    pub fn narrow(&self, choice: Choice) -> Choice {
        let recipes = choice.recipes();
        let smallest = self.measuring.done().and_then(|rows| rows.iter().find(|row| recipes.contains(&row.recipe)));
        smallest.map_or(choice, |row| row.recipe.into())
    }
}
