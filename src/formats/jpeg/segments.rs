//! Cuts a JPEG file into its segments.

use crate::formats::input::{Input, Parsed};

pub(super) const START_OF_IMAGE: [u8; 2] = [0xff, 0xd8];
pub(super) const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
pub(super) const START_OF_SCAN: u8 = 0xda;
pub(super) const APPLICATION_0: u8 = 0xe0;
pub(super) const APPLICATION_1: u8 = 0xe1;
pub(super) const APPLICATION_2: u8 = 0xe2;
pub(super) const APPLICATION_13: u8 = 0xed;
pub(super) const APPLICATION_14: u8 = 0xee;
pub(super) const APPLICATION_15: u8 = 0xef;
pub(super) const COMMENT: u8 = 0xfe;
const HUFFMAN_TABLES: u8 = 0xc4;
const ARITHMETIC_TABLES: u8 = 0xcc;
const QUANTIZATION_TABLES: u8 = 0xdb;
const RESTART_INTERVAL: u8 = 0xdd;

#[derive(Clone, Copy)]
pub(super) struct Segment<'a> {
    pub marker: u8,
    pub data: &'a [u8],
    /// The coded blocks that follow the header of a scan.
    pub entropy: &'a [u8],
}

impl Segment<'_> {
    /// Whether it defines Huffman, arithmetic or quantisation tables, or the restart interval.
    pub fn is_table(self) -> bool {
        matches!(self.marker, HUFFMAN_TABLES | ARITHMETIC_TABLES | QUANTIZATION_TABLES | RESTART_INTERVAL)
    }

    pub fn is_frame(self) -> bool {
        matches!(self.marker, 0xc0..=0xcf) && !self.is_table()
    }

    pub fn is_scan(self) -> bool {
        self.marker == START_OF_SCAN
    }

    pub fn write(self, out: &mut Vec<u8>) {
        out.extend([0xff, self.marker]);
        out.extend((self.data.len() as u16 + 2).to_be_bytes());
        out.extend_from_slice(self.data);
        out.extend_from_slice(self.entropy);
    }
}

#[derive(Default)]
pub(super) struct Segments<'a> {
    pub list: Vec<Segment<'a>>,
    pub stray_bytes: usize,
    /// What follows the end marker, if there is one.
    pub after_end: Option<&'a [u8]>,
}

impl<'a> Segments<'a> {
    /// Reads as many as are whole. Whether they hold all the pixels shows later.
    pub fn read(file: &'a [u8]) -> Self {
        let mut segments = Self::default();
        segments.after_end = segments.read_to_end(Input(file.strip_prefix(&START_OF_IMAGE).unwrap_or(file))).ok();
        segments
    }

    pub fn scans(&self) -> impl Iterator<Item = Segment<'a>> {
        self.list.iter().copied().filter(|segment| segment.is_scan())
    }

    /// What follows `prefix` in each application segment with that number.
    pub fn application(&self, number: u8, prefix: &[u8]) -> impl Iterator<Item = &'a [u8]> {
        let numbered = self.list.iter().filter(move |segment| segment.marker == APPLICATION_0 + number);
        numbered.filter_map(move |segment| segment.data.strip_prefix(prefix))
    }

    fn read_to_end(&mut self, mut input: Input<'a>) -> Parsed<&'a [u8]> {
        loop {
            // Any number of FF bytes may pad a marker.
            self.stray_bytes += take_until_marker(&mut input).iter().filter(|&&byte| byte != 0xff).count();
            let [_, marker] = input.array()?;
            if marker == END_OF_IMAGE[1] {
                return Ok(input.0);
            }
            let len = input.u16_be()?.saturating_sub(2);
            let data = input.take(len)?;
            let entropy = if marker == START_OF_SCAN { take_until_marker(&mut input) } else { &[] };
            self.list.push(Segment { marker, data, entropy });
        }
    }
}

fn take_until_marker<'a>(input: &mut Input<'a>) -> &'a [u8] {
    // Lower codes are a stuffed FF or reserved; restarts belong to the coded blocks.
    let is_marker = |pair: &[u8]| pair[0] == 0xff && matches!(pair[1], 0xc0..=0xcf | 0xd9..=0xfe);
    let (skipped, rest) = input.0.split_at(input.0.windows(2).position(is_marker).unwrap_or(input.0.len()));
    input.0 = rest;
    skipped
}
