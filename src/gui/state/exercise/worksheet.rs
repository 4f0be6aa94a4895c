//! Works an exercise out.

use rle_studio::variant::Variant;

use super::{
    Answer, Exercise, Form, Task, Verdict, Writing,
    alphabet::Alphabet,
    characters::is_blank,
    check, notation,
    plain::{self, Plain, Setup},
    stream::Stream,
};

pub struct Worksheet {
    pub exercise: Exercise,
    /// Fails if the data cannot be read, or a parameter that the chosen variant needs.
    pub solution: Result<Solution, String>,
}

pub struct Solution {
    /// The number of symbols in the data, unless that is to be decoded.
    pub symbol_count: Option<usize>,
    /// The characters that were lent a byte, as `é = 80`.
    pub loans: Vec<String>,
    pub results: Results,
}

pub enum Results {
    /// Each variant's answer, or why it has none. The chosen one is first.
    Encoded(Vec<(Variant, Result<Answer, String>)>),
    /// `others` are the other variants in which the same text is a whole stream.
    Decoded { writing: Writing, own: Box<Answer>, others: Vec<Answer> },
    /// There is no attempt until something is typed. `sample` shows the notation on other data.
    Checked { ours: Box<Answer>, sample: String, attempt: Option<Box<Attempt>> },
}

pub struct Attempt {
    pub writing: Writing,
    pub answer: Answer,
    pub verdict: Verdict,
}

impl Worksheet {
    pub fn new(exercise: Exercise) -> Self {
        let solution = match exercise.task {
            Task::Encode => encode(&exercise),
            Task::Decode => decode(&exercise),
            Task::Check => check(&exercise),
        };
        Self { exercise, solution }
    }
}

fn encode(exercise: &Exercise) -> Result<Solution, String> {
    let plain = Plain::of(exercise)?;
    // `bit-runs` is the variant for bits, but the many packets that it makes of text would push the rest out of view.
    let is_bits = matches!(exercise.form, Form::Bits | Form::Grid);
    let mut variants = Variant::ALL.to_vec();
    variants.sort_by_key(|&variant| (variant != exercise.variant, (variant == Variant::BIT_RUNS) != is_bits));
    let answers = variants.into_iter().map(|variant| (variant, our_answer(exercise, variant, &plain))).collect();
    Ok(Solution {
        symbol_count: Some(plain.symbols.len()),
        loans: plain.alphabet.loans(),
        results: Results::Encoded(answers),
    })
}

pub(super) fn our_answer(exercise: &Exercise, variant: Variant, plain: &Plain) -> Result<Answer, String> {
    let setup = Setup::new(exercise, variant, &mut plain.alphabet.clone())?;
    let stream = Stream::encode(&setup, plain.units(&setup))?;
    Ok(Answer::new(exercise, setup, stream, &plain.alphabet, None))
}

fn decode(exercise: &Exercise) -> Result<Solution, String> {
    let (writing, own, alphabet) = read_stream(exercise, exercise.variant, exercise.writing)?;
    let mut others = Vec::new();
    for &variant in Variant::ALL.iter().filter(|&&variant| variant != exercise.variant) {
        let Ok((_, other, _)) = read_stream(exercise, variant, Some(writing)) else { continue };
        // Any text is one long literal to some variants, which tells nothing.
        if other.stream.fault.is_none() && other.stream.has_run() {
            others.push(other);
        }
    }
    let results = Results::Decoded { writing, own: Box::new(own), others };
    Ok(Solution { symbol_count: None, loans: alphabet.loans(), results })
}

/// Reads the stream to decode as `variant`, in the given writing or else the likeliest.
pub(super) fn read_stream(
    exercise: &Exercise,
    variant: Variant,
    writing: Option<Writing>,
) -> Result<(Writing, Answer, Alphabet), String> {
    let mut alphabet = plain::alphabet_for(exercise, &notation::symbols_in(&exercise.stream))?;
    let setup = Setup::new(exercise, variant, &mut alphabet)?;
    let writing = writing.unwrap_or_else(|| Writing::guess(&exercise.stream, &setup, &alphabet));
    let stream = writing.read(&exercise.stream, &setup, &mut alphabet);
    Ok((writing, Answer::new(exercise, setup, stream, &alphabet, None), alphabet))
}

fn check(exercise: &Exercise) -> Result<Solution, String> {
    let plain = Plain::of(exercise)?;
    let ours = Box::new(our_answer(exercise, exercise.variant, &plain)?);
    let mut attempt = None;
    if !exercise.attempt.chars().all(is_blank) {
        let setup = Setup::new(exercise, exercise.variant, &mut plain.alphabet.clone())?;
        let check::Reading { writing, stream, alphabet } =
            check::read_fairly(&exercise.attempt, exercise.writing, &setup, &plain.alphabet, plain.units(&setup));
        let verdict = Verdict::of(&stream, &ours.stream, &setup, &alphabet);
        let wrong = if let Verdict::Wrong { packet, .. } = verdict { Some(packet) } else { None };
        let answer = Answer::new(exercise, setup, stream, &alphabet, wrong);
        attempt = Some(Box::new(Attempt { writing, answer, verdict }));
    }
    Ok(Solution {
        symbol_count: Some(plain.symbols.len()),
        loans: plain.alphabet.loans(),
        results: Results::Checked { ours, sample: sample(exercise)?, attempt },
    })
}

/// `xxxxxyz is 5x 1y 1z`, in the exercise's variant.
fn sample(exercise: &Exercise) -> Result<String, String> {
    let (form, data) =
        if exercise.variant == Variant::BIT_RUNS { (Form::Bits, "000110") } else { (Form::Text, "xxxxxyz") };
    let sample = Exercise { form, text: data.to_owned(), bits: data.to_owned(), ..exercise.clone() };
    Ok(format!("{data} is {}", our_answer(&sample, sample.variant, &Plain::of(&sample)?)?.notation()))
}
