//! Zoom and pan. Places in the image are `f64`, since `f32` cannot tell the pixels of a very long image apart.

use eframe::egui::{Pos2, Rect, Vec2, pos2};

const CLOSEST: f64 = 128.0;
/// An image is never drawn thinner than this many points, or one of 1 x 30000 would vanish.
const THINNEST: f64 = 3.0;
const FIT_MARGIN: f32 = 12.0;

/// What the camera looks at and through.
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
        if zoom >= 1.0 { zoom.floor().min(CLOSEST / 2.0) } else { zoom }
    }
}

#[derive(Clone, Copy)]
struct Pose {
    /// The place in the image that is in the middle of the pane.
    center: [f64; 2],
    /// Screen pixels for each pixel of the image.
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

    /// Keeps what is at `anchor` there.
    pub fn zoom_to(&mut self, stage: Stage, zoom: f64, anchor: Pos2) {
        let pose = self.pose(stage);
        let zoom = zoom.clamp(stage.fitting_zoom().min(1.0) / 2.0, CLOSEST);
        let offset = (anchor - stage.pane.center()) * stage.pixels_per_point;
        let center = [0, 1].map(|axis| pose.center[axis] + f64::from(offset[axis]) * (1.0 / pose.zoom - 1.0 / zoom));
        self.set(stage, Pose { center, zoom });
    }

    /// Goes to the next power of two.
    pub fn step(&mut self, stage: Stage, closer: bool) {
        let power = self.zoom(stage).log2();
        let power = if closer { (power + 0.01).floor() + 1.0 } else { (power - 0.01).ceil() - 1.0 };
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
        let (pose, density) = (self.pose(stage), f64::from(stage.pixels_per_point));
        let scale = stage.image.map(|side| (pose.zoom / density).max(THINNEST / f64::from(side)));
        let origin = [0, 1].map(|axis| f64::from(stage.pane.center()[axis]) - pose.center[axis] * scale[axis]);
        Placement { image: stage.image, origin: origin.map(|at| (at * density).round() / density), scale }
    }
}

/// Where an image lies on the screen.
#[derive(Clone, Copy)]
pub struct Placement {
    image: [u32; 2],
    origin: [f64; 2],
    /// Points for each pixel, across and down.
    scale: [f64; 2],
}

impl Placement {
    /// The whole image, as large as fits in `frame`.
    pub fn inside(frame: Rect, image: [u32; 2]) -> Self {
        let sides = image.map(f64::from);
        let fit = (f64::from(frame.width()) / sides[0]).min(f64::from(frame.height()) / sides[1]);
        let scale = sides.map(|side| fit.max(THINNEST / side));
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

    fn place(self, at: Pos2) -> [f64; 2] {
        [0, 1].map(|axis| (f64::from(at[axis]) - self.origin[axis]) / self.scale[axis])
    }

    pub fn pixel_at(self, at: Pos2) -> Option<[u32; 2]> {
        let place = self.place(at);
        let is_inside = (0..2).all(|axis| (0.0..f64::from(self.image[axis])).contains(&place[axis]));
        is_inside.then(|| place.map(|place| place as u32))
    }

    /// The first pixel that shows in `clip`, and the one past the last.
    pub fn visible(self, clip: Rect) -> [[u32; 2]; 2] {
        let limited = |place: [f64; 2]| [0, 1].map(|axis| (place[axis] as u32).min(self.image[axis]));
        [limited(self.place(clip.min)), limited(self.place(clip.max).map(f64::ceil))]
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
        let (stage, pointer, mut camera) = (stage([500, 300]), pos2(250.4, 330.4), Camera::default());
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
