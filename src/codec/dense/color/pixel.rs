//! A pixel that is in no run: guesses at its colour, and then a literal.

use fearless_simd::{Level, Simd};

use super::{
    distribution::ONE,
    format::Color,
    guess::{self, Guess},
    likelihood::PictureModels,
    pixel_context::PixelContext,
    predictor::Outline,
    sample,
    sample_hints::SampleContext,
    votes::{Candidate, Votes},
};
use crate::{
    Result,
    codec::{
        dense::{
            log2::log2,
            mixing::{FlagModel, Flags},
            prior::Prior,
        },
        modeling::context::{bit_len, hash, pack},
    },
    sys::{memory, prefetch::prefetch, simd::portable},
};

/// More guesses catch more repeats, and take more time.
const MAX_GUESSES: usize = 8;
/// The first guess is sure if its score is at least `SURE_FACTOR` times the second's plus `SURE_MARGIN`. Lower is
/// faster, and less exact.
const SURE_FACTOR: u32 = 4;
const SURE_MARGIN: u32 = 600;
/// A candidate with a lower score is not even weighed.
const MIN_SCORE: u32 = 12;
/// A candidate is guessed if the hit rate of its gate beats its likelihood as a literal by this logit.
/// Lower guesses more in photographs, where a literal does better.
const MIN_ADVANTAGE: i32 = 220;
/// Whatever its likelihood, it is never guessed below this logit, which saves time, and always from even odds on.
const MIN_GUESSED_LOGIT: i32 = -640;
/// A gate moves one part in 2 to the power of this at each use. More is steadier, and adapts later.
const GATE_RATE_BITS: u32 = 6;
/// A larger table recalls older colours, and misses the cache more often.
const MAX_RECALL_BITS: u32 = 18;

/// How predictable a pixel was, from most to least.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PixelClass {
    /// It was in a run, or the first guess was right.
    Expected,
    Guessed,
    /// It was a literal, with the colour of a candidate.
    Known,
    New,
}

/// What lasts from one picture to the next.
pub(super) struct PixelModels {
    pub votes: Votes,
    pub guesses: FlagModel,
    pub samples: FlagModel,
    /// The share of candidates that were right, in 16 bits, by their score and their likelihood. It decides whether
    /// the next such one is worth a flag.
    gates: [i32; 512],
    /// A check and the sample that last followed each key, which has the lanes before.
    recalled: Vec<[u16; 2]>,
}

impl PixelModels {
    pub fn new(level: Level, prior: &Prior, pixels: usize) -> Result<Self> {
        Ok(Self {
            votes: Votes::new(prior, pixels)?,
            guesses: FlagModel::new(level, &guess::LAYOUT, prior, pixels)?,
            samples: FlagModel::new(level, &sample::LAYOUT, prior, pixels)?,
            // A candidate is right about as often as its score suggests.
            gates: std::array::from_fn(|gate| (gate as i32 >> 4 & 15).pow(2) << 8),
            recalled: memory::zeroed(1 << (pixels.ilog2() + 4).min(MAX_RECALL_BITS))?,
        })
    }

    #[inline(always)]
    pub fn code<S: Simd>(
        &mut self,
        simd: S,
        flags: &mut Flags<'_>,
        picture: &mut PictureModels,
        context: &PixelContext<'_>,
    ) -> (Color, PixelClass) {
        let PixelContext { format, window, cursor, .. } = *context;
        let mut excluded = Exclusions::default();
        if let Some(color) = cursor.excluded
            && format.allows(color)
        {
            excluded.push(color);
        }
        self.votes.collect(simd, context);

        let mut attempt = Attempt { excluded, ..Attempt::default() };
        let guessed = self.code_guesses(simd, flags, picture, context, &mut attempt);
        // Without outlines the predictor has not been fitted. A sure guess ends here, and a literal has to fit it now.
        if attempt.outlines.is_none() {
            if let Some(sure) = guessed {
                self.votes.learn(sure.0);
                return sure;
            }
            picture.start_pixel(context, attempt.excluded.as_slice());
        }
        // Once it is fitted, the predictor also learns from a colour that was guessed.
        let color =
            self.code_samples(simd, flags, picture, context, &attempt.excluded, guessed.map(|(color, _)| color));
        for &(gate, candidate) in attempt.gated.iter().flatten() {
            self.gates[gate] += (i32::from(candidate == color) * 0xffff - self.gates[gate]) >> GATE_RATE_BITS;
        }
        picture.set.learn(format, color, [window.at(-1, 0), window.at(0, 1)], guessed.is_some());
        picture.set.forget_weights();
        self.votes.learn(color);
        let is_known = self.votes.candidates.iter().any(|candidate| candidate.color == color);
        guessed.unwrap_or((color, if is_known { PixelClass::Known } else { PixelClass::New }))
    }

    /// Codes a flag for each candidate that is worth one, until one is right.
    #[inline(always)]
    fn code_guesses<S: Simd>(
        &mut self,
        simd: S,
        flags: &mut Flags<'_>,
        picture: &mut PictureModels,
        context: &PixelContext<'_>,
        Attempt { excluded, outlines, gated }: &mut Attempt,
    ) -> Option<(Color, PixelClass)> {
        for (index, &candidate) in self.votes.candidates.iter().enumerate().take(MAX_GUESSES) {
            let next_score = self.votes.candidates.get(index + 1).map_or(0, |next| next.score);
            // A sure guess needs no predictor, which saves most of the time on repeats.
            let is_sure = index == 0 && candidate.score >= SURE_FACTOR * next_score + SURE_MARGIN;
            let mut likelihoods = None;
            if !is_sure {
                if candidate.score < MIN_SCORE {
                    break;
                }
                let outlines = match &mut *outlines {
                    Some(outlines) => outlines,
                    none => none.insert(picture.start_pixel(context, excluded.as_slice())),
                };
                let logits = picture.likelihoods(context.format, outlines, candidate.color);
                let likelihood = if picture.set.is_closed { logits[1] } else { logits[0] };
                // A wrong guess wastes a flag. The gate knows how often candidates like this one were right.
                let plausibility = ((likelihood >> 7) + 12).clamp(0, 15) as u32;
                let gate = pack![index > 0, candidate.strength(); 4, plausibility; 4] as usize;
                gated[index] = Some((gate, candidate.color));
                let rate = self.gates[gate].clamp(1, 0xffff) as u32;
                if log2(rate) - log2((1 << 16) - rate) < (likelihood + MIN_ADVANTAGE).clamp(MIN_GUESSED_LOGIT, 0) {
                    continue;
                }
                likelihoods = Some(logits);
            }
            let guess = Guess { candidate, next_score, rank: excluded.len.min(3) as u32, likelihoods };
            if guess::code(simd, &mut self.guesses, flags, context, &self.votes, &guess) {
                return Some((candidate.color, if index == 0 { PixelClass::Expected } else { PixelClass::Guessed }));
            }
            excluded.push(candidate.color);
            picture.set.rule_out(candidate.color);
        }
        None
    }

    /// Codes a literal, or only learns from a colour that is `known`.
    #[inline(always)]
    fn code_samples<S: Simd>(
        &mut self,
        simd: S,
        flags: &mut Flags<'_>,
        picture: &mut PictureModels,
        context: &PixelContext<'_>,
        excluded: &Exclusions,
        known: Option<Color>,
    ) -> Color {
        let format = context.format;
        let samples = format.samples(known.unwrap_or(context.actual));
        let mut surprise = 0;
        let mut prefix = 0;
        for (lane, mut sample) in samples.into_iter().enumerate().take(format.roles.len()) {
            let keys =
                [hash(32, [prefix, lane as u64 + 1]), hash(32, [prefix, lane as u64 + 5, context.window.at(-1, 0)])];
            let slots = keys.map(|key| (key >> (32 - self.recalled.len().ilog2())) as usize);
            for slot in slots {
                prefetch(simd, &self.recalled, slot);
            }
            let forecast = picture.predictor.forecast(lane);
            if known.is_none() {
                // An excluded colour still matters only if it agrees with the samples so far.
                let mut ruled_out = [0; MAX_GUESSES + 1];
                let mut count = 0;
                let lanes_before: Color = (1 << (16 * lane)) - 1;
                for &color in excluded.as_slice() {
                    if color & lanes_before == prefix {
                        ruled_out[count] = format.samples(color)[lane];
                        count += 1;
                    }
                }
                let recall = |index: usize| {
                    let [check, sample] = self.recalled[slots[index]];
                    (check == keys[index] as u16).then_some(sample.into())
                };
                let sample_context = SampleContext {
                    format,
                    lane,
                    forecast: &forecast,
                    neighbors: &picture.predictor.neighbors,
                    excluded: &ruled_out[..count],
                    recalled: [recall(0), recall(1)],
                    surprise,
                    mismatch: context.matches[0].mismatch,
                };
                sample = sample::code(&mut self.samples, flags, &mut picture.set, &sample_context, sample);
            }
            picture.predictor.learn(lane, &forecast, sample);
            for (slot, key) in slots.into_iter().zip(keys) {
                self.recalled[slot] = [key as u16, sample as u16];
            }
            surprise = bit_len(((sample * ONE - forecast.predictions[0]).abs() * 8 / forecast.scales[0]) as u32).min(7);
            prefix |= (sample as Color) << (16 * lane);
        }
        match known {
            Some(color) => color,
            None if picture.set.is_closed => self.code_twin(flags, picture, context),
            None => prefix,
        }
    }

    /// Picks among the palette's entries of one colour.
    fn code_twin(&mut self, flags: &mut Flags<'_>, picture: &PictureModels, context: &PixelContext<'_>) -> Color {
        let mut twins = picture.set.remaining().peekable();
        while let Some(color) = twins.next() {
            let candidate = Candidate { color, sources: 0, score: 0 };
            let guess = Guess { candidate, next_score: 0, rank: 3, likelihoods: None };
            if twins.peek().is_none()
                || portable!(simd => guess::code(simd, &mut self.guesses, flags, context, &self.votes, &guess))
            {
                return color;
            }
        }
        // Only a hostile strip rules out every colour.
        context.format.palette[0]
    }
}

/// What the guesses at a pixel leave behind.
#[derive(Default)]
struct Attempt {
    excluded: Exclusions,
    /// There are none until the predictor has been fitted to the pixel.
    outlines: Option<[Outline; 4]>,
    /// The gate and the colour of each candidate that came to one.
    gated: [Option<(usize, Color)>; MAX_GUESSES],
}

/// The colours that a pixel is known not to have.
#[derive(Default)]
struct Exclusions {
    colors: [Color; MAX_GUESSES + 1],
    len: usize,
}

impl Exclusions {
    fn as_slice(&self) -> &[Color] {
        &self.colors[..self.len]
    }

    fn push(&mut self, color: Color) {
        self.colors[self.len] = color;
        self.len += 1;
    }
}
