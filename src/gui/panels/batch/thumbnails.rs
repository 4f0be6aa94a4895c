//! Small pictures of the files whose rows are on the screen.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use eframe::egui::{Color32, Context, Rect, TextureHandle, TextureOptions, Ui, pos2};
use rle_studio::{Error, Limits, Progress, files};

use crate::{
    theme,
    tone::SampleRange,
    viewer::downsample,
    work::{Failure, Work, in_own_pool},
};

/// In texels. It is enough for a row on a screen of twice the usual density.
const MAX_SIDE: u32 = 96;
/// More fills the list sooner, but takes cores from a running batch.
const MAX_WORKERS: usize = 2;
/// More makes scrolling back instant for longer, but each takes up to 36 kB.
const MAX_KEPT: usize = 1000;
/// An image of more raw bytes gets no thumbnail. Higher shows more of them, but each is decoded whole.
const MAX_RAW_BYTES: u64 = 128 << 20;

struct Thumbnail {
    texture: Work<TextureHandle>,
    last_frame: u64,
    /// Whether its worker was told to stop, so that it is read again when it next shows.
    is_stopped: bool,
}

#[derive(Default)]
pub struct Thumbnails {
    /// By the file's path and size, so that a file that has changed is read again.
    all: HashMap<(PathBuf, u64), Thumbnail>,
    frame: u64,
    workers: usize,
}

impl Thumbnails {
    pub fn is_busy(&self) -> bool {
        self.workers > 0
    }

    /// Collects what is finished, and stops or drops what has scrolled away.
    pub fn begin_frame(&mut self) {
        let is_full = self.all.len() > MAX_KEPT;
        self.all.retain(|_, Thumbnail { texture, last_frame, is_stopped }| {
            let is_visible = *last_frame == self.frame;
            texture.poll();
            // A worker is kept until it ends: not every reader can stop halfway, and they must not pile up.
            if !is_visible && let Some(progress) = texture.progress() {
                progress.cancel();
                *is_stopped = true;
            }
            let was_stopped = *is_stopped && texture.failure().is_some();
            texture.is_running() || !was_stopped && (is_visible || !is_full && texture.done().is_some())
        });
        self.workers = self.all.values().filter(|thumbnail| thumbnail.texture.is_running()).count();
        self.frame += 1;
    }

    /// `bytes` is the size of the file, if it is a regular one.
    pub fn paint(&mut self, ui: &Ui, frame: Rect, path: &Path, bytes: Option<u64>) {
        ui.painter().rect_filled(frame, 3, theme::colors(ui).checkers[1]);
        let Some(key) = bytes.map(|bytes| (path.to_owned(), bytes)) else { return };
        if let Some(thumbnail) = self.all.get_mut(&key) {
            thumbnail.last_frame = self.frame;
            if let Some(texture) = thumbnail.texture.done() {
                let size = texture.size_vec2() * (frame.size() / texture.size_vec2()).min_elem();
                let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                ui.painter().image(texture.id(), Rect::from_center_size(frame.center(), size), whole, Color32::WHITE);
            }
        } else if self.workers < MAX_WORKERS {
            let path = path.to_owned();
            let worker_ctx = ui.ctx().clone();
            let texture = Work::start(ui.ctx(), move |progress| in_own_pool(|| load(&worker_ctx, &path, progress)));
            self.all.insert(key, Thumbnail { texture, last_frame: self.frame, is_stopped: false });
            self.workers += 1;
        }
    }
}

fn load(ctx: &Context, path: &Path, progress: &Progress) -> Result<TextureHandle, Failure> {
    let limits = Limits::default().with_max_bytes(MAX_RAW_BYTES);
    let bitmap = files::open(path, limits, progress).map_err(|failure| failure.error)?.bitmap;
    let size = [bitmap.width(), bitmap.height()];
    let level = size[0].max(size[1]).div_ceil(MAX_SIDE).next_power_of_two().ilog2();
    let stretch = SampleRange::of(&bitmap).filter(|range| range.is_narrow());
    let image = downsample(&bitmap, [0, 0], size, level, stretch, progress).ok_or(Error::Cancelled)?;
    Ok(ctx.load_texture("thumbnail", image, TextureOptions::LINEAR))
}
