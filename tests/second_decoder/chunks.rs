//! format.md: "Chunks".

use crate::{
    metadata::{METADATA_IDS, Metadata},
    reading::{Reader, Result, require},
};

#[derive(Clone, Default)]
pub struct Chunks {
    pub palette: Vec<[u8; 4]>,
    pub key: Option<[u32; 3]>,
    pub table: Option<Vec<u8>>,
    pub frames: Option<Vec<u8>>,
    pub levels: Option<Vec<u8>>,
    pub has_differences: bool,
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
            let mut data = fields.block()?.to_vec();
            let id = tag & !DEFLATED;
            if !matches!(id, 0x81..=0x86) && !METADATA_IDS.contains(&id) {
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
            0x83 => self.table = Some(data.rest()),
            0x84 => self.frames = Some(data.rest()),
            0x85 => self.levels = Some(data.rest()),
            0x86 => self.has_differences = true,
            _ => self.metadata.read_chunk(id, data)?,
        }
        require(data.is_empty(), "a chunk has trailing bytes")
    }
}
