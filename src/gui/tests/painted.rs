//! Reads colours back from a frame's shapes, since there is no graphics card to draw them.

use std::{cell::RefCell, collections::HashMap, rc::Rc, sync::Arc};

use eframe::{
    egui::{Color32, ColorImage, ImageData, Pos2, Shape, TextureId, TexturesDelta, emath::RectTransform},
    epaint::{ClippedShape, Rect},
};

/// The textures that a graphics card would hold.
#[derive(Clone, Default)]
pub struct Textures(Rc<RefCell<HashMap<TextureId, Arc<ColorImage>>>>);

impl egui_kittest::TestRenderer for Textures {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        let mut textures = self.0.borrow_mut();
        for (id, changes) in &delta.set {
            for change in changes.iter().filter(|change| change.is_whole()) {
                let ImageData::Color(image) = &change.image;
                textures.insert(*id, image.clone());
            }
        }
        textures.retain(|id, _| !delta.free.contains(id));
        delta.clear();
    }
}

impl Textures {
    /// The texel that each picture has at a position, from the top one down.
    pub fn colors_at(&self, shapes: &[ClippedShape], at: Pos2) -> Vec<Color32> {
        let color = |clipped: &ClippedShape| {
            let Shape::Mesh(mesh) = &clipped.shape else { return None };
            let [first, .., last] = mesh.vertices[..] else { return None };
            let area = Rect::from_min_max(first.pos, last.pos);
            let uv = Rect::from_min_max(first.uv, last.uv);
            let texture = self.0.borrow().get(&mesh.texture_id)?.clone();
            let position = RectTransform::from_to(area, uv).transform_pos(at);
            let [x, y] = [0, 1].map(|axis| (position[axis].fract() * texture.size[axis] as f32) as usize);
            area.intersect(clipped.clip_rect).contains(at).then(|| texture[(x, y)])
        };
        shapes.iter().rev().filter_map(color).collect()
    }

    pub fn longest_side(&self) -> usize {
        let textures = self.0.borrow();
        let pictures = textures.iter().filter(|(id, _)| **id != TextureId::default());
        pictures.flat_map(|(_, image)| image.size).max().unwrap_or_default()
    }
}
