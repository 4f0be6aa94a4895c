//! adaptive.md: the successors, from "Guess".

#[derive(Clone, Copy, Default)]
pub struct Successor {
    color: i64,
    check: i64,
    pub confidence: i64,
}

impl Successor {
    /// Its colour, if it has any confidence in that.
    pub fn color_or(self, otherwise: i64) -> i64 {
        if self.confidence > 0 { self.color } else { otherwise }
    }

    pub fn learn(&mut self, color: i64) {
        if color == self.color {
            self.confidence = (self.confidence + 1).min(3);
        } else if self.confidence > 1 {
            self.confidence -= 1;
        } else {
            self.color = color;
            self.confidence = 1;
        }
    }
}

pub struct Successors(Vec<Successor>);

impl Successors {
    pub fn new(count: usize) -> Self {
        Self(vec![Successor::default(); count])
    }

    pub fn look_up(&mut self, key: i64) -> &mut Successor {
        let successor = &mut self.0[(key >> 16) as usize];
        if successor.check != key & 0xffff {
            successor.check = key & 0xffff;
            successor.confidence = 0;
        }
        successor
    }
}
