//! format.md: "Chunks".

use crate::reading::{Reader, Result, require};

#[derive(Debug, Default, PartialEq)]
pub struct Metadata {
    pub icc_profile: Option<Vec<u8>>,
    pub gamma: Option<u32>,
    pub chromaticities: Option<[u32; 8]>,
    pub srgb_intent: Option<u8>,
    /// Horizontal, vertical, and the unit: 1 for the metre.
    pub resolution: Option<[u32; 3]>,
}

#[derive(Default)]
pub struct Chunks {
    pub palette: Vec<[u8; 4]>,
    pub key: Option<[u32; 3]>,
    pub table: Option<Vec<u8>>,
    pub metadata: Metadata,
}

const DEFLATED: u8 = 0x40;
const REQUIRED: u8 = 0x80;

impl Chunks {
    pub fn read(mut fields: Reader) -> Result<Self> {
        let mut chunks = Self::default();
        let mut seen = Vec::new();
        while !fields.is_empty() {
            let tag = fields.byte()?;
            let length = fields.number()?;
            let mut data = fields.bytes(length as usize)?.to_vec();
            let id = tag & !DEFLATED;
            if !matches!(id, 0x81..=0x83 | 0x01..=0x05) {
                require(id & REQUIRED == 0, "an unknown required chunk")?;
                continue;
            }
            require(!seen.contains(&id), "a duplicate chunk")?;
            seen.push(id);
            if tag & DEFLATED != 0 {
                data = miniz_oxide::inflate::decompress_to_vec(&data).or(Err("a chunk is not Deflate"))?;
            }
            chunks.read_known(id, &mut Reader(&data))?;
        }
        Ok(chunks)
    }

    fn read_known(&mut self, id: u8, data: &mut Reader) -> Result<()> {
        match id {
            0x81 => {
                let count = usize::from(data.byte()?) + 1;
                for color in data.bytes(3 * count)?.chunks(3) {
                    self.palette.push([color[0], color[1], color[2], data.byte().unwrap_or(255)]);
                }
            }
            0x82 => self.key = Some(data.numbers()?),
            0x83 => self.table = Some(data.bytes(data.0.len())?.to_vec()),
            0x01 => self.metadata.icc_profile = Some(data.bytes(data.0.len())?.to_vec()),
            0x02 => self.metadata.gamma = Some(data.number()?),
            0x03 => self.metadata.chromaticities = Some(data.numbers()?),
            0x04 => self.metadata.srgb_intent = Some(data.byte()?),
            _ => {
                let [x, y, unit] = data.numbers()?;
                require(unit <= 1, "an unknown unit of resolution")?;
                self.metadata.resolution = Some([x, y, unit]);
            }
        }
        require(data.is_empty(), "a chunk has trailing bytes")
    }
}
