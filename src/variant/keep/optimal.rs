//! The shortest encoding, in a time that grows with its length and not with the data's.
//!
//! For each cost in bytes, from 1 up, the search finds the parse that gets farthest. It needs no other of that cost:
//! a parse that is ahead can drop the first symbols of whatever one behind it does next. Its open literal may then need
//! one count byte more, but it has saved at least one symbol. Of two that are level, the one with more room in its
//! literal's count is never worse.

use std::iter;

use fearless_simd::Simd;

use super::{FULL_BYTE, LONG_COPY, LONG_LITERAL, MAX_NUMBER_BYTES, matcher::Matcher};

/// How a parse came from a cheaper one. Up to [`MAX_NUMBER_BYTES`] it began a packet whose `more copy` has
/// that number of bytes.
pub(super) type Step = u8;
/// It added a symbol to its literal.
const SYMBOL: Step = MAX_NUMBER_BYTES as Step + 1;
/// It added a symbol, and a byte of `more literal`.
const SYMBOL_AND_COUNT: Step = SYMBOL + 1;

/// The costs that are remembered: more than any step takes.
const WINDOW: usize = 16;

/// Where a parse ends, the symbols that its literal can take before it needs a count byte, and its last step.
/// They are packed in that order, so that the better of two parses is the greater and is picked without a branch.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Parse(u64);

impl Parse {
    const END_SHIFT: u32 = 12;
    const ROOM_SHIFT: u32 = 4;
    const ROOM_MASK: u64 = 0xff;
    const STEP_MASK: u64 = 0xf;

    #[inline(always)]
    fn new(end: usize, room: usize, step: Step) -> Self {
        Self((end as u64) << Self::END_SHIFT | (room as u64) << Self::ROOM_SHIFT | u64::from(step))
    }

    #[inline(always)]
    fn after_copy(end: usize, number_bytes: usize) -> Self {
        Self::new(end, LONG_LITERAL - 1, number_bytes as Step)
    }

    #[inline(always)]
    fn end(self) -> usize {
        (self.0 >> Self::END_SHIFT) as usize
    }

    #[inline(always)]
    fn room(self) -> usize {
        (self.0 >> Self::ROOM_SHIFT & Self::ROOM_MASK) as usize
    }

    #[inline(always)]
    fn step(self) -> Step {
        (self.0 & Self::STEP_MASK) as Step
    }
}

/// Codes the data from byte `start` on. It calls `on_step` once for each byte of the encoding, with the last step of
/// the best parse of that cost.
#[inline(always)]
pub(super) fn search<S: Simd>(simd: S, mut matcher: Matcher<'_>, start: usize, mut on_step: impl FnMut(Step)) {
    let size = matcher.size;
    let max_short_copy = max_copy(0) * size;
    // The best parse so far for each of the next costs.
    let mut ahead = [Parse::default(); WINDOW];
    let mut at = start;
    let mut cost = 0;
    while at < matcher.data.len() {
        cost += 1;
        let copy = matcher.longest(simd, at);
        let best = Parse::after_copy(at + copy.min(max_short_copy), 0).max(ahead[cost % WINDOW]);
        ahead[cost % WINDOW] = Parse::default();
        // A longer copy needs bytes of `more copy`, so it competes with the parses of a higher cost.
        let mut number_bytes = 0;
        while copy > max_copy(number_bytes).saturating_mul(size) {
            number_bytes += 1;
            let end = at + copy.min(max_copy(number_bytes).saturating_mul(size));
            let slot = &mut ahead[(cost + number_bytes) % WINDOW];
            *slot = Parse::after_copy(end, number_bytes).max(*slot);
        }
        at = best.end();
        // The other way on is to add a symbol to this parse's literal.
        let (longer, price) = match best.room() {
            0 => (Parse::new(at + size, FULL_BYTE - 1, SYMBOL_AND_COUNT), size + 1),
            room => (Parse::new(at + size, room - 1, SYMBOL), size),
        };
        let slot = &mut ahead[(cost + price) % WINDOW];
        *slot = longer.max(*slot);
        on_step(best.step());
    }
}

/// The most symbols in a copy whose `more copy` takes `number_bytes`.
#[inline(always)]
fn max_copy(number_bytes: usize) -> usize {
    let numbers = if number_bytes == 0 { 0 } else { 1_u64 << (7 * number_bytes) };
    usize::try_from(LONG_COPY as u64 - 1 + numbers).unwrap_or(usize::MAX)
}

/// A packet of the shortest encoding, in symbols. Its copy is as long as the data and `max_copy` allow.
pub(super) struct Planned {
    pub max_copy: usize,
    pub literal: usize,
}

/// Follows the `steps` of a search back from the last, which overwrites them.
pub(super) fn packets(steps: &mut [Step], size: usize) -> impl Iterator<Item = Planned> {
    let mut first = steps.len();
    let mut cost = steps.len();
    while cost > 0 {
        let step = steps[cost - 1];
        first -= 1;
        steps[first] = step;
        cost -= match step {
            SYMBOL => size,
            SYMBOL_AND_COUNT => size + 1,
            number_bytes => 1 + usize::from(number_bytes),
        };
    }
    let mut path = &steps[first..];
    iter::from_fn(move || {
        let (&number_bytes, rest) = path.split_first()?;
        let literal = rest.iter().take_while(|&&step| step >= SYMBOL).count();
        path = &rest[literal..];
        Some(Planned { max_copy: max_copy(number_bytes.into()), literal })
    })
}
