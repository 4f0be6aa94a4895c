//! The list of tagged fields that describes an image, in TIFF, BigTIFF and EXIF.

use super::{fields::OwnedField, kind, tag};
use crate::{
    Resolution,
    formats::{
        input::{Fault, Input, Parsed},
        resolution::{self, Unit},
    },
};

#[derive(Clone)]
pub struct Directory<'a> {
    pub(super) file: &'a [u8],
    pub(super) is_big_endian: bool,
    pub(super) offset: u64,
    /// The offset of the next directory in the chain; 0 at its end.
    pub(super) next: u64,
    /// Whether the file ends before that offset.
    pub(super) lacks_next: bool,
    fields: Vec<Field<'a>>,
}

#[derive(Clone)]
struct Field<'a> {
    tag: u16,
    kind: u16,
    count: u64,
    /// The values if they fit here, and otherwise their offset.
    slot: &'a [u8],
}

impl Field<'_> {
    fn value_bytes(&self) -> usize {
        match self.kind {
            // SHORT and SSHORT.
            3 | 8 => 2,
            // LONG, SLONG, FLOAT and IFD.
            4 | 9 | 11 | 13 => 4,
            // RATIONAL, SRATIONAL, DOUBLE, and BigTIFF's three types.
            5 | 10 | 12 | 16..=18 => 8,
            _ => 1,
        }
    }
}

impl<'a> Directory<'a> {
    pub fn first(file: &'a [u8]) -> Parsed<Self> {
        if !super::matches(file) {
            return Err(Fault::damaged("it has no TIFF header"));
        }
        let header =
            Self { file, is_big_endian: file[0] == b'M', offset: 0, next: 0, lacks_next: false, fields: Vec::new() };
        let offset_bytes = header.offset_bytes();
        header.other_at(header.unsigned(Input::at(file, offset_bytes)?.take(offset_bytes)?))
    }

    /// Another directory of the same file.
    pub fn other_at(&self, offset: u64) -> Parsed<Self> {
        let offset_bytes = self.offset_bytes();
        let mut input = Input::at(self.file, offset)?;
        let mut fields = Vec::new();
        for _ in 0..self.unsigned(input.take(if offset_bytes == 8 { 8 } else { 2 })?) {
            let [tag, kind, count] =
                [input.take(2)?, input.take(2)?, input.take(offset_bytes)?].map(|it| self.unsigned(it));
            fields.push(Field { tag: tag as u16, kind: kind as u16, count, slot: input.take(offset_bytes)? });
        }
        let next = input.take(offset_bytes).ok().map(|next| self.unsigned(next));
        Ok(Self { offset, next: next.unwrap_or(0), lacks_next: next.is_none(), fields, ..*self })
    }

    /// BigTIFF has longer offsets.
    fn offset_bytes(&self) -> u8 {
        if self.unsigned(&self.file[2..4]) == 43 { 8 } else { 4 }
    }

    pub fn has(&self, tag: u16) -> bool {
        self.field(tag).is_some()
    }

    pub fn tags(&self) -> impl Iterator<Item = u16> {
        self.fields.iter().map(|field| field.tag)
    }

    /// A copy of the file in which a field of one number has another.
    pub fn with_number(&self, tag: u16, number: u64) -> Vec<u8> {
        let mut copy = self.file.to_vec();
        if let Some(field) = self.field(tag)
            && let Some(at) = self.values(field).ok().and_then(|values| self.file.element_offset(values.first()?))
        {
            let value = &mut copy[at..][..field.value_bytes()];
            value.copy_from_slice(&number.to_le_bytes()[..field.value_bytes()]);
            if self.is_big_endian {
                value.reverse();
            }
        }
        copy
    }

    /// A field with big-endian values, and their offset in the file; `None` if it is stale or only BigTIFF has its
    /// type.
    pub(super) fn owned_field(&self, tag: u16) -> Option<(OwnedField, usize)> {
        let field = self.field(tag).filter(|field| (1..=12).contains(&field.kind))?;
        let stored = self.values(field).ok()?;
        let mut values = stored.to_vec();
        if !self.is_big_endian {
            // A fraction is two numbers.
            let size = if matches!(field.kind, 5 | 10) { 4 } else { field.value_bytes() };
            for number in values.chunks_exact_mut(size) {
                number.reverse();
            }
        }
        let offset = stored.first().and_then(|first| self.file.element_offset(first)).unwrap_or(0);
        Some((OwnedField::new(tag, field.kind, field.count as usize, values), offset))
    }

    /// The tags whose values lie past the end of the file.
    pub(super) fn stale_tags(&self) -> impl Iterator<Item = u16> {
        self.fields.iter().filter(|field| self.values(field).is_err()).map(|field| field.tag)
    }

    pub(super) fn bytes(&self, tag: u16) -> Parsed<Option<&'a [u8]>> {
        self.field(tag).map(|field| self.values(field)).transpose()
    }

    /// A field's whole numbers; none if it is missing.
    pub fn numbers(&self, tag: u16) -> Parsed<Vec<u64>> {
        let Some(field) = self.field(tag) else { return Ok(Vec::new()) };
        Ok(self.values(field)?.chunks_exact(field.value_bytes()).map(|value| self.unsigned(value)).collect())
    }

    pub fn number_or(&self, tag: u16, default: u64) -> Parsed<u64> {
        Ok(self.numbers(tag)?.first().copied().unwrap_or(default))
    }

    /// A field's fractions; none if it is missing or unreadable.
    pub fn fractions(&self, tag: u16) -> Vec<f64> {
        let field = self.field(tag).filter(|field| field.kind == kind::RATIONAL);
        let values = field.and_then(|field| self.values(field).ok()).unwrap_or_default();
        let fraction = |pair: &[u8]| self.unsigned(&pair[..4]) as f64 / self.unsigned(&pair[4..]) as f64;
        values.chunks_exact(8).map(fraction).filter(|value| value.is_finite()).collect()
    }

    pub fn resolution(&self) -> Option<Resolution> {
        let unit = match self.number_or(tag::RESOLUTION_UNIT, 2).ok()? {
            2 => Unit::Inch,
            3 => Unit::Centimetre,
            _ => Unit::None,
        };
        resolution::per(unit, *self.fractions(tag::X_RESOLUTION).first()?, *self.fractions(tag::Y_RESOLUTION).first()?)
    }

    fn field(&self, tag: u16) -> Option<&Field<'a>> {
        self.fields.iter().find(|field| field.tag == tag)
    }

    fn values(&self, field: &Field<'a>) -> Parsed<&'a [u8]> {
        let len = field.count.saturating_mul(field.value_bytes() as u64);
        Input(field.slot).take(len).or_else(|_| Input::at(self.file, self.unsigned(field.slot))?.take(len))
    }

    fn unsigned(&self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    }
}
