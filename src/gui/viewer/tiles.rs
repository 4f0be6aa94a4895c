//! Bitmaps of any size as small textures, made by workers at the detail that the zoom needs.

use std::{
    collections::HashMap,
    sync::{Arc, Weak},
};

use eframe::egui::{
    Color32, ColorImage, Context, Painter, Rect, Stroke, StrokeKind, TextureFilter, TextureHandle, TextureOptions,
    TextureWrapMode, pos2,
};
use rle_studio::{Bitmap, Error};

use super::{camera::Placement, downsample::downsample};
use crate::{tone::SampleRange, work::Work};

/// In texels. Larger means fewer textures, but longer uploads; this is well within any graphics card's limit.
const TILE_SIZE: u32 = 512;
/// More fills the view sooner, but competes with encoding and uploads more in one frame.
const MAX_WORKERS: usize = 4;
/// Off-screen tiles to keep. More makes panning back instant, but each takes up to a megabyte.
const MAX_UNUSED_TILES: usize = 96;
/// Any coarser, and a tile's span would not fit in 32 bits.
const MAX_LEVEL: u32 = 22;
/// The wait when all workers are busy. Shorter requests missing tiles sooner, but repaints more often.
const RETRY_SECS: f32 = 0.1;
const TILE_OPTIONS: TextureOptions = TextureOptions { magnification: TextureFilter::Nearest, ..TextureOptions::LINEAR };

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    /// The bitmap's address. The tile's weak pointer keeps the address from being reused.
    bitmap: usize,
    /// A texel covers 2 to this power of pixels each way.
    level: u32,
    index: [u32; 2],
}

impl Key {
    /// The tiles that cover what shows of a bitmap, at the detail that the zoom needs.
    fn visible(painter: &Painter, bitmap: &Arc<Bitmap>, placement: Placement) -> impl Iterator<Item = Self> + use<> {
        let zoom = placement.points_per_pixel() * f64::from(painter.pixels_per_point());
        let level = (-zoom.log2()).floor().clamp(0.0, coarsest_level(bitmap).into()) as u32;
        let [from, to] = placement.visible(painter.clip_rect());
        let span = TILE_SIZE << level;
        let indices = move |axis: usize| from[axis] / span..to[axis].div_ceil(span);
        let bitmap = Arc::as_ptr(bitmap).addr();
        indices(1).flat_map(move |y| indices(0).map(move |x| Self { bitmap, level, index: [x, y] }))
    }

    /// Its first pixel, and the one past its last.
    fn area(self, image: [u32; 2]) -> [[u32; 2]; 2] {
        [0, 1].map(|end| [0, 1].map(|axis| ((self.index[axis] + end) * (TILE_SIZE << self.level)).min(image[axis])))
    }

    fn coarser(self, levels: u32) -> Self {
        Self { level: self.level + levels, index: self.index.map(|index| index >> levels), ..self }
    }

    fn finer(self) -> impl Iterator<Item = Self> {
        let [x, y] = self.index.map(|index| 2 * index);
        let level = self.level.checked_sub(1);
        let indices = [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]];
        indices.into_iter().filter_map(move |index| Some(Self { level: level?, index, ..self }))
    }
}

fn coarsest_level(bitmap: &Bitmap) -> u32 {
    bitmap.width().max(bitmap.height()).ilog2().min(MAX_LEVEL)
}

struct Tile {
    bitmap: Weak<Bitmap>,
    texture: Work<TextureHandle>,
    last_frame: u64,
}

pub struct Tiles {
    tiles: HashMap<Key, Tile>,
    frame: u64,
    /// What the tiles were made with.
    stretch: Option<SampleRange>,
    checkers: TextureHandle,
}

impl Tiles {
    pub fn new(ctx: &Context) -> Self {
        let squares = ColorImage::new(
            [2, 2],
            [Color32::WHITE, Color32::TRANSPARENT, Color32::TRANSPARENT, Color32::WHITE].into(),
        );
        let repeated = TextureOptions { wrap_mode: TextureWrapMode::Repeat, ..TextureOptions::NEAREST };
        Self {
            tiles: HashMap::new(),
            frame: 0,
            stretch: None,
            checkers: ctx.load_texture("checkers", squares, repeated),
        }
    }

    /// Collects finished tiles, cancels those that the last frame did not use, and evicts the oldest.
    pub fn begin_frame(&mut self, stretch: Option<SampleRange>) {
        if std::mem::replace(&mut self.stretch, stretch) != stretch {
            self.tiles.clear();
        }
        let last = self.frame;
        self.tiles.retain(|_, tile| {
            tile.texture.poll();
            tile.bitmap.strong_count() > 0 && (tile.last_frame == last || !tile.texture.is_running())
        });
        let mut unused: Vec<_> = self.tiles.values().map(|tile| tile.last_frame).filter(|&used| used < last).collect();
        unused.sort_unstable_by(|a, b| b.cmp(a));
        if let Some(&too_old) = unused.get(MAX_UNUSED_TILES) {
            self.tiles.retain(|_, tile| tile.last_frame > too_old);
        }
        self.frame += 1;
    }

    pub fn is_busy(&self) -> bool {
        self.workers() > 0
    }

    fn workers(&self) -> usize {
        self.tiles.values().filter(|tile| tile.texture.is_running()).count()
    }

    /// What shows through transparent pixels.
    pub fn paint_checkers(&self, painter: &Painter, area: Rect, [light, dark]: [Color32; 2]) {
        let area = area.intersect(painter.clip_rect());
        if area.is_positive() {
            painter.rect_filled(area, 0, dark);
            painter.image(self.checkers.id(), area, Rect::from_min_size(pos2(0.0, 0.0), area.size() / 16.0), light);
        }
    }

    /// Paints the whole bitmap, as large as fits in `frame`.
    pub fn paint_small(&mut self, painter: &Painter, bitmap: &Arc<Bitmap>, frame: Rect, outline: Stroke) {
        let placement = Placement::inside(frame, [bitmap.width(), bitmap.height()]);
        self.paint(painter, bitmap, placement);
        painter.rect_stroke(placement.bounds(), 0, outline, StrokeKind::Outside);
    }

    /// Paints the tiles that are ready, and starts workers for the rest.
    pub(super) fn paint(&mut self, painter: &Painter, bitmap: &Arc<Bitmap>, placement: Placement) {
        let image = [bitmap.width(), bitmap.height()];
        for key in Key::visible(painter, bitmap, placement) {
            let area = key.area(image);
            let mut paint = |key| self.paint_tile(painter, key, area, image, placement);
            if !paint(key) {
                // Meanwhile, any other level of detail is better than a hole.
                if !(1..=coarsest_level(bitmap) - key.level).any(|levels| paint(key.coarser(levels))) {
                    for finer in key.finer() {
                        paint(finer);
                    }
                }
                self.request(painter.ctx(), key, bitmap, area);
            }
        }
    }

    /// Starts workers for the tiles that [`paint`](Self::paint) would need, and returns whether all have ended.
    pub(super) fn prepare(&mut self, painter: &Painter, bitmap: &Arc<Bitmap>, placement: Placement) -> bool {
        let mut is_ready = true;
        for key in Key::visible(painter, bitmap, placement) {
            self.request(painter.ctx(), key, bitmap, key.area([bitmap.width(), bitmap.height()]));
            is_ready &= self.tiles.get(&key).is_some_and(|tile| !tile.texture.is_running());
        }
        is_ready
    }

    /// Paints the part of a tile that lies in `within`, and returns whether the tile was ready.
    fn paint_tile(
        &mut self,
        painter: &Painter,
        key: Key,
        within: [[u32; 2]; 2],
        image: [u32; 2],
        placement: Placement,
    ) -> bool {
        let Some(Tile { texture: Work::Done(texture), last_frame, .. }) = self.tiles.get_mut(&key) else {
            return false;
        };
        *last_frame = self.frame;
        let [own_from, own_to] = key.area(image);
        let [seen_from, seen_to] = placement.visible(painter.clip_rect());
        let from = [0, 1].map(|axis| own_from[axis].max(within[0][axis]).max(seen_from[axis]));
        let to = [0, 1].map(|axis| own_to[axis].min(within[1][axis]).min(seen_to[axis]).max(from[axis]));
        let uv = |pixel: [u32; 2]| {
            let [u, v] =
                [0, 1].map(|axis| (pixel[axis] - own_from[axis]) as f32 / (texture.size()[axis] << key.level) as f32);
            pos2(u, v)
        };
        painter.image(texture.id(), placement.rect(from, to), Rect::from_min_max(uv(from), uv(to)), Color32::WHITE);
        true
    }

    fn request(&mut self, ctx: &Context, key: Key, bitmap: &Arc<Bitmap>, [from, to]: [[u32; 2]; 2]) {
        if let Some(tile) = self.tiles.get_mut(&key) {
            tile.last_frame = self.frame;
        } else if self.workers() < MAX_WORKERS {
            let source = bitmap.clone();
            let stretch = self.stretch;
            let worker_ctx = ctx.clone();
            let texture = Work::start(ctx, move |progress| {
                let image = downsample(&source, from, to, key.level, stretch, progress).ok_or(Error::Cancelled)?;
                Ok(worker_ctx.load_texture("tile", image, TILE_OPTIONS))
            });
            self.tiles.insert(key, Tile { bitmap: Arc::downgrade(bitmap), texture, last_frame: self.frame });
        } else {
            // The workers may all be on tiles that are no longer wanted, and those end without waking the window.
            ctx.request_repaint_after_secs(RETRY_SECS);
        }
    }
}
