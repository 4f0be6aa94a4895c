//! dense-color.md: "One pixel" and "Guesses".

use super::{
    Picture,
    distribution::Distribution,
    guess::{self, Guess},
    literal::Literals,
    votes::{Candidate, Poll, Votes},
};
use crate::dense::{
    mixing::{Flags, Model},
    notation::{N, W, fields, log, push},
};

pub struct PixelModel {
    votes: Votes,
    guesses: Model,
    gates: Vec<i64>,
    literals: Literals,
}

/// What is noted while one pixel is decoded.
#[derive(Default)]
struct Notes {
    exclusions: Vec<i64>,
    is_prepared: bool,
    /// The number of the gate, and the colour, of each candidate that came to one.
    gated: Vec<(usize, i64)>,
}

impl Notes {
    fn prepare(&mut self, Picture { canvas, colors, matcher, predictor, set, .. }: &mut Picture) {
        if !std::mem::replace(&mut self.is_prepared, true) {
            predictor.fit(canvas, colors, matcher.best().distance);
            if set.is_useful(colors) {
                set.weigh(canvas, colors, &predictor.outlines);
            }
        }
        for &c in &self.exclusions {
            set.exclude(c);
        }
    }
}

fn likelihoods(Picture { colors, predictor, set, .. }: &Picture, c: i64) -> [i64; 4] {
    let mut mass = 1 << 30;
    for (i, outline) in predictor.outlines.iter().enumerate() {
        let sum: i64 = colors.lanes().map(|j| outline.slopes[j] * colors.sample(c, j)).sum();
        let mean = ((outline.offset + sum) >> 12).clamp(0, 16 * colors.max);
        let distribution = Distribution { mean, scale: outline.scale, degrees: 3, max: colors.max };
        mass = (mass * distribution.mass_of(colors.sample(c, i))) >> 30;
    }
    let total = set.weights_where(|_| true);
    let opinion = |k: usize| set.weights_of(c).map_or(0, |weights| log(weights[k]) - log(total[k] - weights[k]));
    [log(mass) - log(((1 << 30) - mass).max(0)), opinion(0), opinion(1), opinion(2)]
}

impl PixelModel {
    pub fn new(room: i64) -> Self {
        Self {
            votes: Votes::new(room),
            guesses: Model::new(&guess::GUESS, room),
            gates: (0..512_i64).map(|i| 256 * (i >> 4 & 15).pow(2)).collect(),
            literals: Literals::new(room),
        }
    }

    /// Returns the colour and its class.
    pub fn read(&mut self, coder: &mut dyn Flags, picture: &mut Picture, excluded: Option<i64>) -> (i64, i64) {
        let exclusions = Vec::from_iter(excluded.filter(|&c| picture.colors.allows(c)));
        let notes = &mut Notes { exclusions, ..Notes::default() };
        let poll = self.votes.collect(picture, excluded);
        let guessed = self.guess(coder, picture, &poll, notes);
        let (color, class) = guessed.unwrap_or_else(|| {
            notes.prepare(picture);
            let samples = self.literals.read(coder, picture, &notes.exclusions);
            let color = if picture.colors.has_palette() { self.read_twin(coder, picture, &poll) } else { samples };
            (color, if poll.candidates.iter().any(|it| it.color == color) { 2 } else { 3 })
        });
        if notes.is_prepared {
            if guessed.is_some() {
                self.literals.learn(picture, color);
            }
            for &(gate, c) in &notes.gated {
                self.gates[gate] += (65_535 * i64::from(c == color) - self.gates[gate]) >> 6;
            }
            picture.set.update(color, guessed.is_some(), [W, N].map(|neighbor| picture.canvas.pixel(neighbor)));
        }
        self.votes.update(&poll, color);
        push(color == picture.gradient(), &mut picture.gradient_history);
        (color, class)
    }

    fn guess(
        &mut self,
        coder: &mut dyn Flags,
        picture: &mut Picture,
        poll: &Poll,
        notes: &mut Notes,
    ) -> Option<(i64, i64)> {
        for (index, &candidate) in poll.candidates.iter().enumerate().take(8) {
            let next = poll.candidates.get(index + 1).map_or(0, |it| it.score);
            let mut guess = Guess { candidate, next, rank: notes.exclusions.len().min(3) as i64, likelihoods: None };
            if index > 0 || candidate.score < 4 * next + 600 {
                if candidate.score < 12 {
                    return None;
                }
                notes.prepare(picture);
                let likelihoods = guess.likelihoods.insert(likelihoods(picture, candidate.color));
                let share = likelihoods[usize::from(picture.colors.has_palette())];
                let gate =
                    fields![index > 0, candidate.strength() => 4, ((share >> 7) + 12).clamp(0, 15) => 4] as usize;
                notes.gated.push((gate, candidate.color));
                let g = self.gates[gate].clamp(1, 65_535);
                if log(g) - log(65_536 - g) < (share + 220).clamp(-640, 0) {
                    continue;
                }
            }
            if guess::read(&mut self.guesses, coder, picture, poll, &guess) {
                return Some((candidate.color, (index > 0).into()));
            }
            notes.exclusions.push(candidate.color);
        }
        None
    }

    fn read_twin(&mut self, coder: &mut dyn Flags, picture: &Picture, poll: &Poll) -> i64 {
        let mut twins: Vec<_> = picture.set.remaining().map(|(color, _)| color).collect();
        let last = twins.pop().unwrap_or(picture.colors.palette[0]);
        let is_right = |&color: &i64| {
            let candidate = Candidate { color, sources: 0, score: 0 };
            let guess = Guess { candidate, next: 0, rank: 3, likelihoods: None };
            guess::read(&mut self.guesses, coder, picture, poll, &guess)
        };
        twins.into_iter().find(is_right).unwrap_or(last)
    }
}
