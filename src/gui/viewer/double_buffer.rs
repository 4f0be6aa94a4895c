//! Keeps one frame on the screen until the next can be drawn whole, so that playback does not flicker.

use std::sync::Arc;

use rle_studio::Bitmap;

/// The left picture, and the right one if there is any.
pub type Pair = [Option<Arc<Bitmap>>; 2];

#[derive(Default)]
pub struct DoubleBuffer {
    front: Pair,
    /// It is not replaced before it is ready, or frames that come faster than their tiles would never show.
    back: Option<Pair>,
}

impl DoubleBuffer {
    /// Returns the pair to draw. `prepare` asks for the tiles of one side's picture, and returns whether all are ready.
    pub fn present(&mut self, wanted: Pair, mut prepare: impl FnMut(usize, &Arc<Bitmap>) -> bool) -> Pair {
        let sizes = |pair: &Pair| pair.each_ref().map(|side| side.as_ref().map(|it| (it.width(), it.height())));
        if sizes(&self.front) != sizes(&wanted) {
            *self = Self { front: wanted.clone(), back: None };
        }
        let addresses = |pair: &Pair| pair.each_ref().map(|side| side.as_ref().map(Arc::as_ptr));
        while self.back.is_some() || addresses(&self.front) != addresses(&wanted) {
            let back = self.back.take().unwrap_or_else(|| wanted.clone());
            if [0, 1].map(|side| back[side].as_ref().is_none_or(|bitmap| prepare(side, bitmap))).contains(&false) {
                self.back = Some(back);
                break;
            }
            self.front = back;
        }
        self.front.clone()
    }
}

#[cfg(test)]
mod tests {
    use rle_studio::PixelType;

    use super::*;

    #[test]
    fn a_frame_shows_once_it_is_ready_even_if_later_ones_are_wanted() {
        let frames = [0, 1, 2].map(|value| Arc::new(Bitmap::new(1, 1, PixelType::Gray8, vec![value]).unwrap()));
        let mut buffer = DoubleBuffer::default();
        let shown = [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2)].map(|(wanted, last_ready): (usize, u8)| {
            let [left, _] = buffer.present([Some(frames[wanted].clone()), None], |_, it| it.data()[0] <= last_ready);
            left.unwrap().data()[0]
        });
        assert_eq!(shown, [0, 0, 0, 1, 2]);
    }
}
