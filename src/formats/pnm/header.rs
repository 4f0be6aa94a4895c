//! The text at the start of a Netpbm file.

use crate::{
    PixelType,
    bitmap::convert,
    formats::input::{Fault, Input, Parsed},
};

/// How the samples are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Raster {
    TextBits,
    TextNumbers,
    PackedBits,
    Bytes,
}

pub(super) struct Header {
    pub raster: Raster,
    pub width: u32,
    pub height: u32,
    pub max_sample: u32,
    pub pixel_type: PixelType,
}

impl Header {
    /// Leaves `text` at the first sample.
    pub fn read(text: &mut Text) -> Parsed<Self> {
        let [_, kind] = text.input.array()?;
        let [width, height, channels, max_sample] = match kind {
            b'1' | b'4' => [text.number()?, text.number()?, 1, 1],
            b'2' | b'5' => [text.number()?, text.number()?, 1, text.number()?],
            b'3' | b'6' => [text.number()?, text.number()?, 3, text.number()?],
            _ => pam_fields(text)?,
        };
        // Exactly one byte of white space ends the header: the next may be a sample that looks like more.
        match text.input.u8()? {
            b'#' => text.skip_comment()?,
            byte if byte.is_ascii_whitespace() => {}
            _ => return Err(Fault::damaged("its header does not end in white space")),
        }
        let pixel_type = match (channels, max_sample) {
            (_, 0 | 65_536..) => return Err(Fault::damaged(format!("its greatest sample is {max_sample}"))),
            (0 | 5.., _) => return Err(Fault::unsupported(format!("PAM with {channels} channels"))),
            (1, 1) => PixelType::Gray1,
            (1, 3) => PixelType::Gray2,
            (1, 15) => PixelType::Gray4,
            _ => convert::direct_type(channels > 2, channels % 2 == 0, max_sample > 255),
        };
        let raster = match kind {
            b'1' => Raster::TextBits,
            b'2' | b'3' => Raster::TextNumbers,
            b'4' => Raster::PackedBits,
            _ => Raster::Bytes,
        };
        Ok(Self { raster, width, height, max_sample, pixel_type })
    }
}

/// The width, height, channels and greatest sample.
fn pam_fields(text: &mut Text) -> Parsed<[u32; 4]> {
    const NAMES: [&[u8]; 4] = [b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL"];
    let mut fields = [0; 4];
    loop {
        match text.take_while(|byte| !byte.is_ascii_whitespace())? {
            b"ENDHDR" => return Ok(fields),
            b"TUPLTYPE" => {
                if text.rest_of_line()?.trim_ascii().starts_with(b"CMYK") {
                    return Err(Fault::unsupported("PAM with CMYK samples"));
                }
            }
            _ if text.input.0.is_empty() => return Err(Fault::Truncated),
            name => {
                let field = NAMES.iter().position(|&known| known == name);
                fields[field.ok_or_else(|| Fault::damaged("its header has an unknown field"))?] = text.number()?;
            }
        }
    }
}

/// Words and numbers, between white space and comments.
pub(super) struct Text<'a> {
    pub input: Input<'a>,
    /// The lines of comment so far, each with a line feed.
    pub comments: Vec<u8>,
}

impl<'a> Text<'a> {
    pub fn number(&mut self) -> Parsed<u32> {
        let digits = self.take_while(|byte| byte.is_ascii_digit())?;
        let number = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
        number.ok_or_else(|| Fault::damaged("a number is missing or too large"))
    }

    /// The next byte that is not blank. The bits of a plain PBM file need no space between them.
    pub fn character(&mut self) -> Parsed<u8> {
        self.skip_blanks()?;
        self.input.u8()
    }

    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> Parsed<&'a [u8]> {
        self.skip_blanks()?;
        self.input.take(self.input.0.iter().take_while(|&&byte| belongs(byte)).count())
    }

    fn skip_blanks(&mut self) -> Parsed<()> {
        loop {
            self.input.0 = self.input.0.trim_ascii_start();
            match self.input.0.first() {
                Some(b'#') => self.skip_comment()?,
                Some(_) => return Ok(()),
                None => return Err(Fault::Truncated),
            }
        }
    }

    fn skip_comment(&mut self) -> Parsed<()> {
        let line = self.rest_of_line()?.trim_ascii_end();
        let line = line.strip_prefix(b"#").unwrap_or(line);
        self.comments.extend([line.strip_prefix(b" ").unwrap_or(line), b"\n"].concat());
        Ok(())
    }

    fn rest_of_line(&mut self) -> Parsed<&'a [u8]> {
        let end = self.input.0.iter().position(|byte| b"\r\n".contains(byte)).ok_or(Fault::Truncated)?;
        self.input.take(end + 1)
    }
}
