//! One-bit pictures in a file of several. Text repeats its glyphs, so this model takes more time to match them.

use fearless_simd::Simd;

use super::{
    matcher::Matcher,
    model::{Cursor, Model},
    newton::NewtonModel,
};
use crate::codec::{
    method::coder::Coding,
    modeling::{
        canvas::{Canvas, near},
        context::{hash, pack},
        pixel::Pixel,
        range_coder::Coder,
        runs::RunCandidate,
    },
};

/// More bits mean fewer collisions between neighbourhoods, and more cache misses.
const CONTEXT_BITS: u32 = 17;
/// A shorter run is coded better pixel by pixel, with the match as context; a higher limit is slower.
const MIN_RUN_LEN: usize = 8;
/// Of the six pixels from the match on: its own, the one to its right and the one below it.
const OWN_EAST_AND_SOUTH: u32 = 0b11_0010;

pub(super) struct PageModel(NewtonModel<6, { 1 << CONTEXT_BITS }>);

impl PageModel {
    pub fn new() -> Self {
        Self(NewtonModel::new())
    }

    #[inline(always)]
    fn code_pixel<S: Simd, P: Pixel>(
        &mut self,
        simd: S,
        coder: &mut impl Coder,
        canvas: &Canvas<P>,
        matcher: &mut Matcher,
        cursor: Cursor<P>,
    ) -> P {
        let position = cursor.row_start + cursor.x;
        let matched = matcher.find_glyph(simd, canvas, position, cursor.x);
        let one = P::truncate(1);
        let color = if let Some(other) = cursor.excluded {
            P::truncate(other.into() ^ 1)
        } else {
            let set = canvas.window(position).equal_to(simd, one);
            // The match's own pixel and those after it, as far as they are coded: the best hint of what comes next.
            let mut ahead = 0;
            for offset in [0, 1, 2, canvas.stride - 1, canvas.stride, canvas.stride + 1] {
                let is_set = offset < matcher.distance && canvas.pixels[position - matcher.distance + offset] == one;
                ahead = ahead << 1 | u32::from(is_set);
            }
            let own = ahead >> 5;
            let (west, above) = (near::west(set), near::three_above(set));
            let contexts = [
                hash(CONTEXT_BITS, [set & near::NINETEEN]),
                hash(CONTEXT_BITS, [set]),
                pack![matched.streak_bucket, matched.mismatch; 3, own; 1, west; 1, above; 3],
                hash(CONTEXT_BITS, [set & near::FOUR, ahead, matched.mismatch / 2]),
                hash(CONTEXT_BITS, [set & near::TEN, ahead & OWN_EAST_AND_SOUTH, matched.differences & near::TWO]),
                hash(CONTEXT_BITS, [set & near::FOUR, own, matched.differences & near::FOUR]),
            ];
            P::truncate(self.0.code(coder, contexts, canvas.pixels[position] == one).into())
        };
        matcher.record_pixel(color == matched.color);
        color
    }
}

impl<P: Pixel> Model<P> {
    /// As [`code_row`](Self::code_row), with runs only where the whole window is blank.
    #[inline(always)]
    pub fn code_page_row<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        y: usize,
        on_span: &mut impl FnMut(&C, usize, Coding),
    ) {
        let mut cursor = self.start_row(y);
        while cursor.x < self.width {
            let Cursor { row_start, x, may_run, .. } = cursor;
            let position = row_start + x;
            let window = self.canvas.window(position);
            let w = window.at(-1, 0);
            if may_run
                && window.equal_to(simd, w) == near::ALL
                && let Some(run) =
                    RunCandidate::flat(simd, &self.canvas, self.matcher.source(), position, self.width - x, w)
                && run.max_len >= MIN_RUN_LEN
            {
                let len = self.code_run(simd, coder, position, run);
                cursor = Cursor { row_start, x: x + len, may_run: false, excluded: (len < run.max_len).then_some(w) };
                if len > 0 {
                    on_span(coder, cursor.x, Coding::Run);
                }
            } else {
                let page = self.page.get_or_insert_with(PageModel::new);
                self.canvas.pixels[position] = page.code_pixel(simd, coder, &self.canvas, &mut self.matcher, cursor);
                cursor = Cursor { row_start, x: x + 1, may_run: true, excluded: None };
                on_span(coder, cursor.x, Coding::Guessed);
            }
        }
    }
}
