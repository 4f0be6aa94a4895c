//! adaptive-frames.md: when each place last changed, and from which colour, from "Delta frames".

use super::{canvas::Canvas, notation::len};

/// Its methods take a position, and find the place.
pub struct Places {
    pub frame: i64,
    places: Vec<Place>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    older: i64,
    changed_in: i64,
}

impl Places {
    pub fn new(canvas: &Canvas) -> Self {
        Self { frame: 0, places: vec![Place::default(); canvas.frame_len as usize] }
    }

    fn index(&self, position: i64) -> usize {
        position as usize % self.places.len()
    }

    pub fn older(&self, position: i64) -> i64 {
        self.places[self.index(position)].older
    }

    pub fn is_recent(&self, position: i64) -> bool {
        self.frame > 1 && self.places[self.index(position)].changed_in == self.frame - 1
    }

    pub fn age(&self, position: i64) -> i64 {
        match self.places[self.index(position)].changed_in {
            0 => 0,
            changed_in => len(self.frame - changed_in).min(7),
        }
    }

    /// Notes the changes in the row that has just been decoded.
    pub fn note_row(&mut self, canvas: &Canvas) {
        for position in canvas.row() {
            let old = canvas.at(position - canvas.frame_len);
            if canvas.at(position) != old {
                let index = self.index(position);
                self.places[index] = Place { older: old, changed_in: self.frame };
            }
        }
    }
}
