//! The data of an exercise before it is encoded, and the variants as the exercise sets them up.

use rle_studio::variant::{Coder, Parameter, Variant};

use super::{
    Exercise, Form,
    alphabet::{Alphabet, Symbol},
    notation::Notation,
    stream,
    typed::{self, Typed},
};

/// The data to encode.
pub struct Plain {
    pub alphabet: Alphabet,
    /// A byte for each symbol.
    pub symbols: Vec<u8>,
    /// What `bit-runs` encodes, as the bytes 0 and 1.
    bits: Vec<u8>,
}

impl Plain {
    pub fn of(exercise: &Exercise) -> Result<Self, String> {
        let typed = match exercise.form {
            Form::Text => Typed::text(&exercise.text),
            Form::Hex => Typed::hex(&exercise.hex),
            Form::Bits => Typed::bits(&exercise.bits),
            Form::Grid => return Self::of_bits(exercise, exercise.grid.bits(), *b"WB"),
        };
        if let Some(fault) = typed.fault {
            return Err(fault.reason);
        }
        let mut alphabet = alphabet_for(exercise, typed.runs.iter().map(|(symbol, _)| symbol))?;
        let symbols = typed.expand(|symbol| alphabet.byte(symbol))?;
        if exercise.form == Form::Bits {
            return Self::of_bits(exercise, symbols, *b"01");
        }
        Ok(Self { alphabet, bits: stream::unpack_bits(&symbols), symbols })
    }

    /// To the variants that work on symbols, each bit is one of two `letters`, as courses write pixels.
    fn of_bits(exercise: &Exercise, bits: Vec<u8>, letters: [u8; 2]) -> Result<Self, String> {
        let symbols = bits.iter().map(|&bit| letters[usize::from(bit)]).collect();
        Ok(Self { alphabet: alphabet_for(exercise, &letters.map(Symbol::Byte))?, symbols, bits })
    }

    /// What a variant encodes: the symbols, or their bits.
    pub fn units(&self, setup: &Setup) -> &[u8] {
        if setup.works_on_bits() { &self.bits } else { &self.symbols }
    }
}

/// An alphabet with the escape in it, and with room for `symbols`.
pub fn alphabet_for<'a>(
    exercise: &Exercise,
    symbols: impl IntoIterator<Item = &'a Symbol>,
) -> Result<Alphabet, String> {
    let escape = typed::escape(&exercise.escape).ok();
    let mut reserved: Vec<&Symbol> = symbols.into_iter().collect();
    reserved.extend(&escape);
    let mut alphabet = Alphabet::reserving(reserved);
    if let Some(escape) = &escape {
        alphabet.byte(escape)?;
    }
    Ok(alphabet)
}

/// One variant with the exercise's parameters.
pub struct Setup {
    pub variant: Variant,
    pub notation: Notation,
    pub coder: Coder,
    pub is_textbook: bool,
    pub row_len: usize,
}

impl Setup {
    pub fn new(exercise: &Exercise, mut variant: Variant, alphabet: &mut Alphabet) -> Result<Self, String> {
        for parameter in variant.parameters() {
            let value = match parameter {
                Parameter::Escape => alphabet.byte(&typed::escape(&exercise.escape)?)?,
                Parameter::Threshold => exercise.threshold,
                Parameter::Split => exercise.split,
                Parameter::CountBits => exercise.count_bits,
                _ => continue,
            };
            variant = variant.with(parameter, value).map_err(|error| error.to_string())?;
        }
        let notation = Notation::of(variant).ok_or_else(|| format!("{} has no notation", variant.name()))?;
        let row_len = exercise.symbols_per_row();
        let coder = variant.coder().with_row_len(row_len).map_err(|error| error.to_string())?;
        let is_textbook = exercise.is_textbook;
        Ok(Self { variant, notation, coder: coder.with_textbook_rule(is_textbook), is_textbook, row_len })
    }

    pub fn works_on_bits(&self) -> bool {
        self.notation == Notation::BitRuns
    }

    /// The value of one of the variant's own parameters.
    pub fn value(&self, parameter: Parameter) -> u8 {
        self.variant.get(parameter).unwrap_or_default()
    }

    /// Units as text: symbols in the notation's spelling, or bits.
    pub fn spell(&self, units: &[u8], alphabet: &Alphabet) -> String {
        if self.works_on_bits() { units.iter().map(u8::to_string).collect() } else { alphabet.spell(units) }
    }

    pub fn unit_name(&self) -> &'static str {
        if self.works_on_bits() { "bit" } else { "symbol" }
    }
}
