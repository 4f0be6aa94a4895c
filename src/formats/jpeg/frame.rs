//! The frame header: the image's size and components.

use super::segments::{Segment, Segments};
use crate::formats::input::{Fault, Input, Parsed};

// The markers of the frames that we read. The others are lossless or hierarchical.
const BASELINE: u8 = 0xc0;
const SEQUENTIAL: u8 = 0xc1;
const PROGRESSIVE: u8 = 0xc2;
const ARITHMETIC_SEQUENTIAL: u8 = 0xc9;
const ARITHMETIC_PROGRESSIVE: u8 = 0xca;

#[derive(Clone, Copy)]
pub(super) struct Component {
    pub id: u8,
    /// Its blocks across and down in each minimum coded unit.
    pub sampling: [u32; 2],
    quantization_table: u8,
}

pub(super) struct Frame {
    marker: u8,
    pub width: u32,
    pub height: u32,
    pub components: Vec<Component>,
}

impl Frame {
    pub fn of(segments: &Segments) -> Parsed<Self> {
        let Some(&Segment { marker, data, .. }) = segments.list.iter().find(|segment| segment.is_frame()) else {
            let has_end_marker = segments.after_end.is_some();
            return Err(if has_end_marker { Fault::damaged("it has no frame header") } else { Fault::Truncated });
        };
        if !matches!(marker, BASELINE | SEQUENTIAL | PROGRESSIVE | ARITHMETIC_SEQUENTIAL | ARITHMETIC_PROGRESSIVE) {
            return Err(Fault::unsupported("lossless or hierarchical JPEG"));
        }
        let mut input = Input(data);
        let depth = input.u8()?;
        let (height, width) = (input.u16_be()?.into(), input.u16_be()?.into());
        let count = input.u8()?;
        if depth != 8 {
            return Err(Fault::unsupported(format!("{depth}-bit JPEG")));
        }
        let component = |&[id, sampling, quantization_table]: &[u8; 3]| Component {
            id,
            sampling: [sampling / 16, sampling % 16].map(u32::from),
            quantization_table,
        };
        let components: Vec<_> = input.take(3 * usize::from(count))?.as_chunks().0.iter().map(component).collect();
        let factors_fit = components.iter().flat_map(|it| it.sampling).all(|factor| (1..=4).contains(&factor));
        if !(1..=4).contains(&count) || !factors_fit || width == 0 || height == 0 {
            return Err(Fault::damaged("its frame header is invalid"));
        }
        Ok(Self { marker, width, height, components })
    }

    pub fn is_progressive(&self) -> bool {
        matches!(self.marker, PROGRESSIVE | ARITHMETIC_PROGRESSIVE)
    }

    pub fn is_arithmetic(&self) -> bool {
        matches!(self.marker, ARITHMETIC_SEQUENTIAL | ARITHMETIC_PROGRESSIVE)
    }

    pub fn max_sampling(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.components.iter().map(|component| component.sampling[axis]).max().unwrap_or(1))
    }

    /// The width and height of a plane with that sampling.
    pub fn plane_size(&self, sampling: [u32; 2]) -> [u32; 2] {
        [0, 1].map(|axis| ([self.width, self.height][axis] * sampling[axis]).div_ceil(self.max_sampling()[axis]))
    }

    /// A frame of only these components, whose blocks are the same as in this one.
    pub fn with_only(&self, indices: &[usize]) -> Self {
        let mut part = Self { components: indices.iter().map(|&index| self.components[index]).collect(), ..*self };
        [part.width, part.height] = self.plane_size(part.max_sampling());
        if let [only] = &mut part.components[..] {
            only.sampling = [1, 1];
        }
        part
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        let mut data = vec![8];
        data.extend([self.height, self.width].map(|side| (side as u16).to_be_bytes()).as_flattened());
        data.push(self.components.len() as u8);
        for &Component { id, sampling: [across, down], quantization_table } in &self.components {
            data.extend([id, (across << 4 | down) as u8, quantization_table]);
        }
        Segment { marker: self.marker, data: &data, entropy: &[] }.write(out);
    }
}
