//! adaptive-frames.md: "Pages".

use super::{
    canvas::{Canvas, Cell},
    flags::RangeCoder,
    matcher::{Match, Matcher, table_key},
    newton::NewtonModel,
    notation::{FOUR, NINETEEN, TEN, TWO, W, bits_set, fine, hash},
    pixel_loop::{PixelLoop, streak_context},
};

const NEIGHBORS: i64 = 28;
const MIN_FLAT_RUN: i64 = 8;

pub struct PageModel {
    page: NewtonModel<6>,
}

impl PageModel {
    pub fn new() -> Self {
        Self { page: NewtonModel::new() }
    }

    pub fn read_row(&mut self, pixel_loop: &mut PixelLoop, coder: &mut RangeCoder) {
        while pixel_loop.canvas.x < pixel_loop.canvas.width {
            if bits_set(pixel_loop.canvas.equal_to(pixel_loop.canvas.pixel(W))) == NEIGHBORS
                && let Some(run) = pixel_loop.flat_candidate()
                && run.max_len >= MIN_FLAT_RUN
            {
                pixel_loop.read_flat_run(coder, &run);
                continue;
            }
            let found = find_glyph(&mut pixel_loop.matcher, &pixel_loop.canvas);
            let pixel = match pixel_loop.excluded {
                Some(color) => 1 - color,
                None => self.page.decode(coder, contexts(pixel_loop, found)).into(),
            };
            pixel_loop.write_pixel(Cell::new(pixel, 1), found);
        }
    }
}

fn area(canvas: &Canvas, d: i64) -> i64 {
    let stride = canvas.stride;
    let count = |back: i64| {
        if canvas.position() - back - d < 3 * stride + 4 {
            return NEIGHBORS;
        }
        bits_set(canvas.mask(|position| !canvas.repeats(position - back, d)))
    };
    [0, 4 * stride, stride + 8, (stride - 8).max(0)].map(count).iter().sum()
}

fn find_glyph(matcher: &mut Matcher, canvas: &Canvas) -> Match {
    if area(canvas, matcher.distance) != 0 {
        let x = canvas.x as usize;
        let candidates = [
            Some(matcher.column[x]),
            matcher.use_table(canvas, table_key(canvas)),
            Some(matcher.column.get(x + 2).copied().unwrap_or(canvas.stride)),
        ];
        matcher.take_cheapest(&candidates, |distance| area(canvas, distance));
    }
    let mismatch = fine((area(canvas, matcher.distance) + 1) / 2).min(7);
    matcher.accept(canvas, mismatch)
}

fn contexts(PixelLoop { canvas, matcher, .. }: &PixelLoop, found: Match) -> [i64; 6] {
    let stride = canvas.stride;
    let is_set = |k: i64| k < matcher.distance && canvas.at(canvas.position() - matcher.distance + k) == 1;
    let ahead = [0, 1, 2, stride - 1, stride, stride + 1].iter().fold(0, |bits, &k| bits << 1 | i64::from(is_set(k)));
    let set = canvas.equal_to(1);
    [
        hash(17, &[set & NINETEEN]),
        hash(17, &[set]),
        streak_context(found, ahead >> 5, set),
        hash(17, &[set & FOUR, ahead, found.mismatch / 2]),
        hash(17, &[set & TEN, ahead & 0x32, found.differences & TWO]),
        hash(17, &[set & FOUR, ahead >> 5, found.differences & FOUR]),
    ]
}
