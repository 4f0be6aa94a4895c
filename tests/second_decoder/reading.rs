//! Bytes, bits and numbers.

/// The error is the rule that a file breaks.
pub type Result<T> = std::result::Result<T, &'static str>;

pub fn require(holds: bool, otherwise: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// The bytes that are still to be read.
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).ok_or("the data is truncated")
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.bytes(1)?[0])
    }

    pub fn leb128(&mut self, max_bytes: usize) -> Result<usize> {
        let mut value = 0;
        for index in 0..max_bytes {
            let byte = self.byte()?;
            value |= usize::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err("a number has too many bytes")
    }

    pub fn number(&mut self) -> Result<u32> {
        self.leb128(5)?.try_into().or(Err("a number is not below 2^32"))
    }

    pub fn numbers<const COUNT: usize>(&mut self) -> Result<[u32; COUNT]> {
        let mut numbers = [0; COUNT];
        for number in &mut numbers {
            *number = self.number()?;
        }
        Ok(numbers)
    }

    pub fn block(&mut self) -> Result<&'a [u8]> {
        let length = self.number()?;
        self.bytes(length as usize)
    }

    pub fn rest(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.0).to_vec()
    }

    pub fn checksum_of(&mut self, bytes: &[u8]) -> Result<()> {
        require(self.bytes(4)? == crc32fast::hash(bytes).to_le_bytes(), "a checksum is wrong")
    }
}

/// Cuts bytes into values of `width` bits, from the top bit down. Bits that fill no value are left out.
pub fn unpack(bytes: &[u8], width: usize) -> Vec<u16> {
    let bit = |at: usize| u16::from(bytes[at / 8] >> (7 - at % 8) & 1);
    let value = |index: usize| (0..width).fold(0, |value, offset| value << 1 | bit(index * width + offset));
    (0..bytes.len() * 8 / width).map(value).collect()
}

/// The reverse of [`unpack`]. Zeros fill the last byte.
pub fn pack(values: &[u16], width: usize) -> Vec<u8> {
    let mut bytes = vec![0; (values.len() * width).div_ceil(8)];
    for (index, value) in values.iter().enumerate() {
        for offset in 0..width {
            let at = index * width + offset;
            bytes[at / 8] |= ((value >> (width - 1 - offset) & 1) as u8) << (7 - at % 8);
        }
    }
    bytes
}
