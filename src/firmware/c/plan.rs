//! Picks the variant of an export, and encodes its data.

use std::ops::Range;

use super::{Content, NAME, decoder::Decoder};
use crate::{
    Choice, Error, Filter, Layout, Progress, Result,
    firmware::Conversion,
    sys::{memory, parallel},
    variant::{Parameter, Variant, keep::Keep, scan::Scan},
};

/// A byte of data is six characters of source, in a buffer that doubles as it grows and is then copied.
const WORKING_BYTES_PER_BYTE: u64 = 24;

/// The splits tried besides the default, from mostly literals to mostly runs. Each costs a pass over the data.
const SPLITS: [u8; 7] = [16, 40, 128, 176, 208, 232, 246];

/// The data of an export.
pub(super) struct Coded {
    pub variant: Variant,
    pub decoder: &'static Decoder,
    pub data: Vec<u8>,
    /// Where each image of a set starts in it.
    pub offsets: Vec<usize>,
    /// Whether a row may be decoded from the one above.
    pub needs_row_above: bool,
    /// The bytes that naming `keep` would save, if any.
    pub keep_saving: Option<u64>,
}

type Candidate = (Variant, &'static Decoder);

/// The variants to try, of which there is at least one.
pub(super) fn candidates(choice: Choice) -> Result<Vec<Candidate>> {
    let recipes = choice.recipes();
    let streamable =
        recipes.iter().filter(|it| (it.layout(), it.filter()) == (Some(Layout::Scanlines), Some(Filter::None)));
    let mut variants: Vec<_> = streamable.filter_map(|recipe| recipe.variant()).collect();
    if variants.is_empty() && recipes.iter().any(|recipe| recipe.variant().is_some()) {
        return Err(Error::invalid(format!(
            "{NAME} takes only the scanlines layout and no filter: its decoders have no buffer to undo the others in"
        )));
    }
    if variants.len() > 1 {
        let splits = SPLITS.map(|split| Variant::JUMP_SPLIT.with(Parameter::Split, split));
        let widths = Parameter::CountBits.range().map(|bits| Variant::BIT_RUNS.with(Parameter::CountBits, bits));
        variants.extend(splits.into_iter().chain(widths).flatten());
    }
    let candidates: Vec<_> = variants.into_iter().filter_map(|it| Some((it, Decoder::of(it)?))).collect();
    if candidates.is_empty() {
        let name = recipes[0].variant_name();
        return Err(Error::invalid(format!("{NAME} has no decoder for the {name} variant; choose another, or auto")));
    }
    Ok(candidates)
}

/// All images of an export end to end, in the display's bytes.
pub(super) struct Pixels {
    bytes: Vec<u8>,
    /// Where each image lies, and the bytes in its rows.
    images: Vec<(Range<usize>, usize)>,
    symbol_size: usize,
    is_animation: bool,
}

/// What is coded as one stream.
struct Piece<'a> {
    scan: Scan<'a>,
    row_len: usize,
    /// The bytes at its start that only `keep` looks at, and that the decoder has already.
    known: usize,
}

impl Piece<'_> {
    fn encoded_len(&self, variant: Variant) -> usize {
        if variant.uses_rows() {
            Keep { row_len: self.row_len }.encoded_len_from(&self.scan, self.known)
        } else {
            variant.codec().encoded_len(&self.scan)
        }
    }

    fn encode(&self, variant: Variant, out: &mut Vec<u8>) {
        if variant.uses_rows() {
            Keep { row_len: self.row_len }.encode_from(&self.scan, self.known, out)
        } else {
            variant.codec().encode(&self.scan, out)
        }
    }
}

impl Pixels {
    pub fn of(conversions: &[Conversion], content: Content<'_>) -> Result<Self> {
        let format = conversions[0].format;
        let total: u64 = conversions.iter().map(|it| format.image_bytes(&it.preview)).sum();
        let mut bytes = memory::with_capacity(total as usize)?;
        let mut images = Vec::new();
        for conversion in conversions {
            let start = bytes.len();
            conversion.append_pixels(&mut bytes);
            images.push((start..bytes.len(), conversion.row_bytes()));
        }
        let is_animation = matches!(content, Content::Animation(_));
        Ok(Self { bytes, images, symbol_size: format.symbol_size(), is_animation })
    }

    /// Encodes them in the candidate that takes the least flash; the first wins a tie.
    pub fn encode(&self, choice: Choice, progress: &Progress) -> Result<Coded> {
        let mut candidates = candidates(choice)?;
        let is_open = candidates.len() > 1;
        // A program may change a row or lose it, unless its author asked for `keep`. Frames it must keep anyway.
        candidates.retain(|(variant, _)| !variant.uses_rows() || !is_open || self.is_animation);

        // For the scans, which take a bit for each symbol.
        memory::check_spare(self.bytes.len() as u64 / 4)?;
        let changes = self.is_animation.then(|| self.changes()).transpose()?;
        let plain = changes.as_ref().map_or_else(|| self.each_image(), |changes| vec![self.piece(changes, 0)]);
        let plain: Vec<_> = plain.into_iter().map(|piece| Piece { scan: piece.scan.cached(), ..piece }).collect();
        let kept = if self.is_animation { self.frames(!is_open) } else { self.each_image() };
        let pieces = |variant: Variant| if variant.uses_rows() { &kept } else { &plain };
        let flash = |(variant, decoder): Candidate, pieces: &[Piece<'_>]| {
            pieces.iter().map(|piece| piece.encoded_len(variant) as u64).sum::<u64>() + decoder.code_bytes
        };

        // All images of a set share one escape.
        let all = Scan::new(&self.bytes, self.symbol_size);
        let measured = parallel::try_map(candidates, |(variant, decoder)| {
            progress.advance(0)?;
            let variant = variant.fitted_to(if let [only] = &plain[..] { &only.scan } else { &all });
            Ok((flash((variant, decoder), pieces(variant)), variant, decoder))
        })?;
        let (bytes, variant, decoder) = measured.into_iter().min_by_key(|it| it.0).expect("there is a candidate");
        let mut keep_saving = None;
        if is_open && let Some(keep) = Decoder::of(Variant::KEEP) {
            let named = if self.is_animation { self.frames(true) } else { self.each_image() };
            keep_saving = bytes.checked_sub(flash((Variant::KEEP, keep), &named)).filter(|&saving| saving > 0);
        }

        memory::check_spare(WORKING_BYTES_PER_BYTE * bytes)?;
        let mut data = Vec::new();
        let mut offsets = Vec::new();
        for piece in pieces(variant) {
            offsets.push(data.len());
            piece.encode(variant, &mut data);
        }
        Ok(Coded { variant, decoder, data, offsets, needs_row_above: variant.uses_rows() && !is_open, keep_saving })
    }

    fn piece<'a>(&self, bytes: &'a [u8], row_bytes: usize) -> Piece<'a> {
        Piece { scan: Scan::new(bytes, self.symbol_size), row_len: row_bytes / self.symbol_size, known: 0 }
    }

    fn each_image(&self) -> Vec<Piece<'_>> {
        self.images.iter().map(|(range, row_bytes)| self.piece(&self.bytes[range.clone()], *row_bytes)).collect()
    }

    /// An animation for `keep`: the first frame, whole or each row by itself, and then the others, to which a whole
    /// frame is a row.
    fn frames(&self, may_use_row_above: bool) -> Vec<Piece<'_>> {
        let (first, row_bytes) = &self.images[0];
        let parts = self.bytes[..first.end].chunks(if may_use_row_above { first.end } else { *row_bytes });
        let others = Piece { known: first.end, ..self.piece(&self.bytes, first.end) };
        parts.map(|part| self.piece(part, *row_bytes)).chain([others]).collect()
    }

    /// An animation for the other variants: the first frame, and the XOR of each other with the one before.
    fn changes(&self) -> Result<Vec<u8>> {
        let mut changes = memory::copy_of(&self.bytes)?;
        let later = &mut changes[self.images[0].0.end..];
        for (byte, before) in later.iter_mut().zip(&self.bytes) {
            *byte ^= before;
        }
        Ok(changes)
    }
}
