//! The walk through a strip that encoder and decoder share: a run where one is likely, or else one pixel.

use fearless_simd::Simd;

use super::{
    Shape, SpanKind,
    bilevel::Bilevel,
    canvas::Canvas,
    context::pack,
    guess::{Guesser, RuledOut},
    matcher::{LOOK_AHEAD, Match, Matcher},
    palette::Palette,
    pixel::Pixel,
    range_coder::Coder,
    runs::{Offer, Runs},
    site::{Effort, Site},
    spell::Speller,
};
use crate::{Result, limits};

pub(super) struct Model<P> {
    pub canvas: Canvas<P>,
    width: usize,
    matcher: Matcher,
    runs: Runs,
    /// Takes the place of all that follow, if pixels have one bit.
    bilevel: Option<Bilevel>,
    guesser: Guesser<P>,
    palette: Palette<P>,
    speller: Speller<P>,
    /// The [`Effort`]s of this row and the one above, with a column of margin.
    efforts: [Vec<u8>; 2],
}

impl<P: Pixel> Model<P> {
    pub fn new(shape: Shape) -> Result<Self> {
        let canvas = Canvas::new(shape)?;
        Ok(Self {
            matcher: Matcher::new(&canvas)?,
            canvas,
            width: shape.width,
            runs: Runs::new(),
            bilevel: (shape.pixel_type.depth() == 1).then(Bilevel::new),
            guesser: Guesser::new(),
            palette: Palette::new(shape),
            speller: Speller::new(shape)?,
            efforts: [limits::zeroed(shape.width + 2)?, limits::zeroed(shape.width + 2)?],
        })
    }

    /// Codes row `y` of the canvas. `on_span` hears of each span's column, length and kind.
    #[inline(always)]
    pub fn code_row<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        y: usize,
        mut on_span: impl FnMut(&C, usize, usize, SpanKind),
    ) {
        self.efforts.swap(0, 1);
        self.efforts[0].fill(Effort::None as u8);
        self.speller.start_row();
        let start = self.canvas.row_start(y);
        // `broken` is the colour that the last run expected, and that this pixel therefore cannot have.
        let (mut x, mut may_run, mut broken) = (0, true, None);
        while x < self.width {
            let (place, room) = (start + x, self.width - x);
            let window = self.canvas.window(place);
            let [w, n, nw, ne] = window.nearest();
            let (len, kind);
            if may_run & (w == n) & (w == nw) & (w == ne)
                && let Some(offer) = Offer::flat(simd, &self.canvas, &self.matcher, place, room, w)
            {
                (len, kind) = (self.code_run(simd, coder, place, offer), SpanKind::Run);
                (may_run, broken) = (false, (len < offer.reach).then_some(w));
            } else {
                if C::ENCODES {
                    self.matcher.look_ahead(simd, self.canvas.window(place + LOOK_AHEAD));
                }
                let is_busy = self.efforts[0][x] & self.efforts[1][x + 1] == Effort::New as u8;
                let matched = self.matcher.find(simd, &self.canvas, window, place, x, is_busy);
                // With few colours, neighbours often match by chance.
                let least_streak = if self.palette.is_in_use() { 24 } else { 2 };
                if may_run & (matched.differences == 0) & (self.matcher.streak >= least_streak)
                    && let Some(offer) = Offer::copy(simd, &self.canvas, &self.matcher, place, room)
                {
                    (len, kind) = (self.code_run(simd, coder, place, offer), SpanKind::Copy);
                    self.matcher.note_copy(x, len);
                    may_run = len == offer.reach;
                    broken = (!may_run).then_some(self.canvas.pixels[place + len - self.matcher.distance]);
                } else {
                    (len, kind) = (1, self.code_pixel(simd, coder, place, x, matched, broken));
                    (may_run, broken) = (true, None);
                }
            }
            on_span(coder, x, len, kind);
            x += len;
        }
    }

    /// Gives the run's length.
    #[inline(always)]
    fn code_run<S: Simd, C: Coder>(&mut self, simd: S, coder: &mut C, place: usize, offer: Offer) -> usize {
        let distance = if offer.is_copy { self.matcher.distance } else { 1 };
        if C::ENCODES {
            let len = self.canvas.count_repeats(simd, place, distance, offer.reach);
            for ahead in 0..LOOK_AHEAD {
                self.matcher.look_ahead(simd, self.canvas.window(place + len + ahead));
            }
            self.runs.code(coder, offer, len)
        } else {
            let len = self.runs.code(coder, offer, 0);
            self.canvas.repeat(place, distance, len);
            len
        }
    }

    #[inline(always)]
    fn code_pixel<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        place: usize,
        x: usize,
        matched: Match<P>,
        broken: Option<P>,
    ) -> SpanKind {
        let (window, above) = (self.canvas.window(place), &self.efforts[1][x..x + 3]);
        let efforts = pack![self.efforts[0][x], above[1]; 2, above[0]; 2, above[2]; 2];
        let site = Site { x, window, matched, efforts, actual: self.canvas.pixels[place] };
        let (color, effort) = 'coded: {
            if size_of::<P>() == 1
                && let Some(bilevel) = &mut self.bilevel
            {
                let color = match broken {
                    Some(other) => P::truncate(other.into() ^ 1),
                    None => bilevel.code(simd, coder, site),
                };
                break 'coded (color, Effort::Guessed);
            }
            let has_palette = self.palette.is_in_use();
            // Inside a photo, guesses only cost time.
            let may_guess = (efforts != 0xff) | (matched.doubt < 7) | has_palette;
            let mut ruled_out = RuledOut::new(broken);
            let coded = if may_guess && let Some(color) = self.guesser.code(simd, coder, site, &mut ruled_out) {
                (color, if color == matched.color { Effort::None } else { Effort::Guessed })
            } else if has_palette && let Some(color) = self.palette.code(simd, coder, site, &ruled_out) {
                (color, Effort::Known)
            } else {
                let color = self.speller.code(simd, coder, site);
                if has_palette {
                    self.palette.add(color);
                }
                let is_plain = (color == window.at(-1, 0)) | (color == window.at(0, 1)) | (color == matched.color);
                (color, if is_plain { Effort::Known } else { Effort::New })
            };
            if may_guess {
                self.guesser.learn(window, coded.0);
            }
            coded
        };
        self.matcher.note_pixel(color == matched.color);
        self.efforts[0][x + 1] = effort as u8;
        if !C::ENCODES {
            self.canvas.pixels[place] = color;
        }
        if matches!(effort, Effort::Known | Effort::New) { SpanKind::Spelled } else { SpanKind::Guessed }
    }
}
