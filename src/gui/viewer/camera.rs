//! Zoom and pan. Positions in the image are `f64`, since `f32` cannot tell the pixels of a very long image apart.

use eframe::egui::{Pos2, Rect, Vec2, pos2};

/// Screen pixels per image pixel. Higher magnifies more, but leaves too few pixels in view to be of use.
const MAX_ZOOM: f64 = 128.0;
/// The limit when fitting. Higher fills the pane with a tiny image, but leaves no room to zoom in.
const MAX_FIT_ZOOM: f64 = MAX_ZOOM / 2.0;
/// A zoom this near a power of two (in log2) counts as it. Higher avoids tiny steps, but may skip a real one.
const ZOOM_STEP_TOLERANCE: f64 = 0.01;
/// In points. Higher keeps an image of 1 x 30000 easier to see, but distorts its shape more.
const MIN_DRAWN_SIZE: f64 = 3.0;
const FIT_MARGIN: f32 = 12.0;

/// The size of the image, and the pane that shows it.
#[derive(Clone, Copy)]
pub struct Stage {
    pub image: [u32; 2],
    pub pane: Rect,
    pub pixels_per_point: f32,
}

impl Stage {
    fn fitting_zoom(self) -> f64 {
        let room = (self.pane.size() - Vec2::splat(2.0 * FIT_MARGIN)).max(Vec2::splat(1.0)) * self.pixels_per_point;
        let zoom = (f64::from(room.x) / f64::from(self.image[0])).min(f64::from(room.y) / f64::from(self.image[1]));
        // At a whole number, all pixels come out the same size.
        if zoom >= 1.0 { zoom.floor().min(MAX_FIT_ZOOM) } else { zoom }
    }
}

#[derive(Clone, Copy)]
struct Pose {
    /// The position in the image that is in the middle of the pane.
    center: [f64; 2],
    /// Screen pixels per image pixel.
    zoom: f64,
}

/// Shows the whole image, whatever the pane's size, until it is moved.
#[derive(Clone, Copy, Default)]
pub struct Camera(Option<Pose>);

impl Camera {
    fn pose(self, stage: Stage) -> Pose {
        self.0.unwrap_or(Pose { center: stage.image.map(|side| f64::from(side) / 2.0), zoom: stage.fitting_zoom() })
    }

    pub fn zoom(self, stage: Stage) -> f64 {
        self.pose(stage).zoom
    }

    pub fn is_fitted(self) -> bool {
        self.0.is_none()
    }

    /// Keeps the pixel at `anchor` fixed on the screen.
    pub fn zoom_to(&mut self, stage: Stage, zoom: f64, anchor: Pos2) {
        let pose = self.pose(stage);
        let zoom = zoom.clamp(stage.fitting_zoom().min(1.0) / 2.0, MAX_ZOOM);
        let offset = (anchor - stage.pane.center()) * stage.pixels_per_point;
        let center = [0, 1].map(|axis| pose.center[axis] + f64::from(offset[axis]) * (1.0 / pose.zoom - 1.0 / zoom));
        self.set(stage, Pose { center, zoom });
    }

    /// Goes to the next power of two.
    pub fn step(&mut self, stage: Stage, zoom_in: bool) {
        let power = self.zoom(stage).log2();
        let power = if zoom_in {
            (power + ZOOM_STEP_TOLERANCE).floor() + 1.0
        } else {
            (power - ZOOM_STEP_TOLERANCE).ceil() - 1.0
        };
        self.zoom_to(stage, power.exp2(), stage.pane.center());
    }

    pub fn pan(&mut self, stage: Stage, by: Vec2) {
        let Pose { center, zoom } = self.pose(stage);
        let center = [0, 1].map(|axis| center[axis] - f64::from(by[axis] * stage.pixels_per_point) / zoom);
        self.set(stage, Pose { center, zoom });
    }

    /// The image always reaches the middle of the pane, so it cannot be lost.
    fn set(&mut self, stage: Stage, pose: Pose) {
        let center = [0, 1].map(|axis| pose.center[axis].clamp(0.0, stage.image[axis].into()));
        self.0 = Some(Pose { center, ..pose });
    }

    pub fn placement(self, stage: Stage) -> Placement {
        let pose = self.pose(stage);
        let density = f64::from(stage.pixels_per_point);
        let scale = stage.image.map(|side| (pose.zoom / density).max(MIN_DRAWN_SIZE / f64::from(side)));
        let origin = [0, 1].map(|axis| f64::from(stage.pane.center()[axis]) - pose.center[axis] * scale[axis]);
        Placement { image: stage.image, origin: origin.map(|at| (at * density).round() / density), scale }
    }
}

/// Where an image lies on the screen.
#[derive(Clone, Copy)]
pub struct Placement {
    image: [u32; 2],
    origin: [f64; 2],
    /// Points per pixel, horizontally and vertically.
    scale: [f64; 2],
}

impl Placement {
    /// The whole image, as large as fits in `frame`.
    pub fn inside(frame: Rect, image: [u32; 2]) -> Self {
        let sides = image.map(f64::from);
        let fit = (f64::from(frame.width()) / sides[0]).min(f64::from(frame.height()) / sides[1]);
        let scale = sides.map(|side| fit.max(MIN_DRAWN_SIZE / side));
        let origin = [0, 1].map(|axis| (f64::from(frame.center()[axis]) - sides[axis] * scale[axis] / 2.0).round());
        Self { image, origin, scale }
    }

    pub fn points_per_pixel(self) -> f64 {
        self.scale[0].min(self.scale[1])
    }

    /// The top left corner of a pixel.
    pub fn corner(self, pixel: [u32; 2]) -> Pos2 {
        let [x, y] = [0, 1].map(|axis| (self.origin[axis] + f64::from(pixel[axis]) * self.scale[axis]) as f32);
        pos2(x, y)
    }

    pub fn rect(self, from: [u32; 2], to: [u32; 2]) -> Rect {
        Rect::from_min_max(self.corner(from), self.corner(to))
    }

    pub fn bounds(self) -> Rect {
        self.rect([0, 0], self.image)
    }

    fn position(self, at: Pos2) -> [f64; 2] {
        [0, 1].map(|axis| (f64::from(at[axis]) - self.origin[axis]) / self.scale[axis])
    }

    pub fn pixel_at(self, at: Pos2) -> Option<[u32; 2]> {
        let position = self.position(at);
        let is_inside = (0..2).all(|axis| (0.0..f64::from(self.image[axis])).contains(&position[axis]));
        is_inside.then(|| position.map(|position| position as u32))
    }

    /// The first pixel that shows in `clip`, and the one past the last.
    pub fn visible(self, clip: Rect) -> [[u32; 2]; 2] {
        let limited = |position: [f64; 2]| [0, 1].map(|axis| (position[axis] as u32).min(self.image[axis]));
        [limited(self.position(clip.min)), limited(self.position(clip.max).map(f64::ceil))]
    }
}

#[cfg(test)]
mod tests {
    use eframe::egui::vec2;

    use super::*;

    fn stage(image: [u32; 2]) -> Stage {
        Stage { image, pane: Rect::from_min_size(pos2(100.0, 50.0), vec2(600.0, 400.0)), pixels_per_point: 2.0 }
    }

    #[test]
    fn zooming_keeps_the_pixel_under_the_pointer() {
        let stage = stage([500, 300]);
        let pointer = pos2(250.4, 330.4);
        let mut camera = Camera::default();
        let before = camera.placement(stage).pixel_at(pointer);
        camera.zoom_to(stage, 37.0, pointer);
        assert_eq!((before, camera.placement(stage).pixel_at(pointer)), (Some([100, 230]), before));
    }

    #[test]
    fn any_image_fits_and_can_be_seen() {
        for image in [[1, 1], [1, 30_000], [1 << 24, 1], [19_866, 28_087]] {
            let bounds = Camera::default().placement(stage(image)).bounds();
            assert!(stage(image).pane.contains_rect(bounds) && bounds.size().min_elem() > 2.9, "{image:?} {bounds}");
        }
    }
}
