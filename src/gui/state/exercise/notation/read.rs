//! From typed notation to the bytes that it stands for. What those decode to is left to the library.

use rle_studio::variant::Parameter;

use super::{
    Field, JUMP_RUN_BIT, Notation,
    scanner::{Scanner, Spaces, within},
};
use crate::state::exercise::{
    MAX_SYMBOLS,
    alphabet::Alphabet,
    plain::Setup,
    stream::{Fault, Written},
};

/// The bytes of one packet, or what is wrong with it.
type Bytes = Result<Vec<u8>, String>;

/// Reads up to the first mistake. New characters are added to `alphabet`.
pub fn read(text: &str, spaces: Spaces, setup: &Setup, alphabet: &mut Alphabet) -> Written {
    let scanner = &mut Scanner::new(text, spaces, alphabet);
    let mut written = Written::default();
    let mut previous = None;
    loop {
        scanner.skip_blanks();
        // Where every packet starts with a number, a comma between two cannot be a symbol.
        if !setup.notation.has_bare_literals() && scanner.take(",;") {
            continue;
        }
        let rest = scanner.rest();
        if rest.is_empty() {
            return written;
        }
        let bytes = match setup.notation {
            Notation::Pairs => scanner.count(1..=255).and_then(|count| run(scanner, count)),
            Notation::Escape | Notation::Marker => escaped(scanner, setup, 1),
            Notation::EscapeBiased => escaped(scanner, setup, 0),
            Notation::Jump => jump(scanner),
            Notation::JumpSplit => jump_split(scanner, setup),
            Notation::Signed => signed(scanner),
            Notation::PackBits => packbits(scanner),
            Notation::Unbuffered => unbuffered(scanner, &mut previous),
            Notation::BitRuns => bit_run(scanner, setup, &mut written).map(|()| Vec::new()),
            Notation::Varint => varint(scanner),
            Notation::Keep => keep(scanner),
        };
        match bytes {
            Ok(bytes) => written.push_bytes(&bytes),
            Err(reason) => return Written { fault: Some(Fault { reason, rest: rest.to_owned() }), ..written },
        }
    }
}

/// A control byte and the symbol that it repeats. A negative number becomes a signed byte.
fn run(scanner: &mut Scanner<'_>, control: i64) -> Bytes {
    Ok(vec![control as u8, scanner.symbol()?])
}

/// A control byte and the `count` symbols that it announces.
fn literal(scanner: &mut Scanner<'_>, control: i64, count: i64) -> Bytes {
    Ok([vec![control as u8], scanner.symbols(count as usize)?].concat())
}

fn escaped(scanner: &mut Scanner<'_>, setup: &Setup, min_count: i64) -> Bytes {
    let symbol = scanner.symbol()?;
    if symbol != setup.value(Parameter::Escape) {
        return Ok(vec![symbol]);
    }
    let count = scanner.count(min_count..=255).map_err(|reason| format!("the escape starts a run, and {reason}"))?;
    Ok(vec![symbol, count as u8, scanner.symbol()?])
}

fn jump(scanner: &mut Scanner<'_>) -> Bytes {
    let [kind, count] = scanner.numbers("(1,5)")?;
    let count = within(count, 1..=127)?;
    if within(kind, 0..=1)? == 1 {
        run(scanner, i64::from(JUMP_RUN_BIT) + count)
    } else {
        literal(scanner, count, count)
    }
}

fn jump_split(scanner: &mut Scanner<'_>, setup: &Setup) -> Bytes {
    let split = i64::from(setup.value(Parameter::Split));
    let control = scanner.count(1..=255)?;
    if control <= split { run(scanner, control) } else { literal(scanner, control, control - split) }
}

fn signed(scanner: &mut Scanner<'_>) -> Bytes {
    match scanner.count(-128..=127)? {
        0 => Err("a count of 0 has no meaning".to_owned()),
        -1 => Err("a count of -1 has no meaning: a lone symbol is a run of 1".to_owned()),
        count @ 1.. => run(scanner, count),
        count => literal(scanner, count, -count),
    }
}

fn packbits(scanner: &mut Scanner<'_>) -> Bytes {
    match scanner.count(-128..=127)? {
        // Readers skip this control byte.
        control @ -128 => literal(scanner, control, 0),
        control @ ..0 => run(scanner, control),
        control => literal(scanner, control, control + 1),
    }
}

fn unbuffered(scanner: &mut Scanner<'_>, previous: &mut Option<u8>) -> Bytes {
    let symbol = scanner.symbol()?;
    if previous.replace(symbol) != Some(symbol) {
        return Ok(vec![symbol]);
    }
    let count = scanner.count(0..=255).map_err(|reason| format!("the symbol is repeated, and {reason}"))?;
    Ok(vec![symbol, count as u8])
}

/// Writes its count itself, since that need not be a whole byte.
fn bit_run(scanner: &mut Scanner<'_>, setup: &Setup, out: &mut Written) -> Result<(), String> {
    let width = setup.value(Parameter::CountBits);
    let count = scanner.count(0..=(1 << width) - 1)?;
    // The stream does not hold the bit, so it may be left out. If it is there, it must be the one whose turn it is.
    let is_zeros = (out.bit_len / u64::from(width)).is_multiple_of(2);
    let (due, other) = if is_zeros { ("0", "1") } else { ("1", "0") };
    if !scanner.take(due) && scanner.take(other) {
        return Err(format!("runs take turns, zeros first, so a run of {due} is due here, if only of length 0"));
    }
    out.push_bits(count as u64, width);
    Ok(())
}

fn varint(scanner: &mut Scanner<'_>) -> Bytes {
    let [run, literal, new] = scanner.numbers("(5,2,1)")?;
    let (run, literal, new) = (length(run)?, length(literal)?, within(new, 0..=1)? as usize);
    let head = Field::VARINT_RUN.put(run) | Field::VARINT_LITERAL.put(literal) | Field::VARINT_NEW.put(new);
    let mut bytes = (head as u16).to_le_bytes().to_vec();
    push_excess(&mut bytes, run, Field::VARINT_RUN);
    bytes.extend(scanner.symbols(new)?);
    push_excess(&mut bytes, literal, Field::VARINT_LITERAL);
    bytes.extend(scanner.symbols(literal)?);
    Ok(bytes)
}

fn keep(scanner: &mut Scanner<'_>) -> Bytes {
    let [kind, copy, literal] = scanner.numbers("(0,4,2)")?;
    let (kind, copy, literal) = (within(kind, 0..=1)? as usize, length(copy)?, length(literal)?);
    let head = Field::KEEP_KIND.put(kind) | Field::KEEP_COPY.put(copy) | Field::KEEP_LITERAL.put(literal);
    let mut bytes = vec![head as u8];
    push_excess(&mut bytes, copy, Field::KEEP_COPY);
    // A long literal's excess is a sum of bytes, which ends with the first below 255.
    if let Some(excess) = literal.checked_sub(Field::KEEP_LITERAL.max) {
        bytes.resize(bytes.len() + excess / 255, 255);
        bytes.push((excess % 255) as u8);
    }
    bytes.extend(scanner.symbols(literal)?);
    Ok(bytes)
}

fn length(number: i64) -> Result<usize, String> {
    Ok(within(number, 0..=MAX_SYMBOLS as i64)? as usize)
}

/// Appends, in LEB128, the part of `length` that its field does not hold.
fn push_excess(bytes: &mut Vec<u8>, length: usize, field: Field) {
    const MORE_FOLLOWS: u8 = 0x80;
    let Some(mut excess) = length.checked_sub(field.max) else { return };
    while excess >= MORE_FOLLOWS.into() {
        bytes.push(excess as u8 | MORE_FOLLOWS);
        excess >>= 7;
    }
    bytes.push(excess as u8);
}
