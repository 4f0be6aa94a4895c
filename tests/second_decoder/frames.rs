//! format.md: the Frames chunk, from "Frames".

use crate::{
    fields::{Fields, Payload},
    reading::{Reader, Result, require},
};

/// All that a file says before its first payload.
pub struct FrameTable {
    pub frames: Vec<Frame>,
    pub animation: Option<Animation>,
}

#[derive(Debug, PartialEq)]
pub struct Animation {
    pub loop_count: u32,
    /// The numerator and the denominator of each frame's seconds.
    pub durations: Vec<[u32; 2]>,
}

pub struct Frame {
    pub kind: Kind,
    pub shares_metadata: bool,
    /// With whatever it takes from the frame before.
    pub fields: Fields,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// The only frame of its file.
    Still,
    Key,
    Continued,
    Delta,
}

impl FrameTable {
    pub fn read(header_fields: &[u8]) -> Result<Self> {
        let mut first = Fields::read(Reader(header_fields))?;
        match first.chunks.frames.take() {
            None => Ok(Self { frames: vec![Frame::first(Kind::Still, first)], animation: None }),
            Some(data) => Self::read_chunk(Reader(&data), first),
        }
    }

    fn read_chunk(mut data: Reader, first: Fields) -> Result<Self> {
        let count = data.number()? as usize;
        require((2..=65_536).contains(&count), "there must be 2 to 65,536 frames")?;
        let animation = match data.byte()? {
            0 => None,
            1 => Some(Animation::read(&mut data, count)?),
            _ => return Err("an unknown kind of sequence"),
        };

        let mut strip_count = first.strips.len();
        let mut frames = vec![Frame::first(Kind::Key, first)];
        for index in 1..count {
            let before = &frames[index - 1].fields;
            let frame = Frame::read(&mut data, before)?;
            let has_same_size = frame.fields.width == before.width && frame.fields.height == before.height;
            require(has_same_size || animation.is_none(), "the frames of an animation differ in size")?;
            strip_count += frame.fields.strips.len();
            require(strip_count <= 1 << 22, "the frames have too many strips")?;
            frames.push(frame);
        }
        require(data.is_empty(), "bytes follow the last frame in the Frames chunk")?;
        Ok(Self { frames, animation })
    }
}

impl Animation {
    fn read(data: &mut Reader, frame_count: usize) -> Result<Self> {
        let loop_count = data.number()?;
        let durations: Vec<_> = (0..frame_count).map(|_| data.numbers()).collect::<Result<_>>()?;
        require(durations.iter().all(|&[_, denominator]| denominator > 0), "a duration has a denominator of 0")?;
        Ok(Self { loop_count, durations })
    }
}

impl Frame {
    fn first(kind: Kind, fields: Fields) -> Self {
        Self { kind, shares_metadata: false, fields }
    }

    fn read(data: &mut Reader, before: &Fields) -> Result<Self> {
        let byte = data.byte()?;
        let kind = match byte {
            0 | 4 => Kind::Key,
            1 | 5 => Kind::Continued,
            2 => Kind::Delta,
            _ => return Err("an unknown kind of frame"),
        };
        let mut fields = if kind == Kind::Delta { read_delta(data, before)? } else { read_picture(data, before)? };
        let shares_metadata = matches!(byte, 2 | 4 | 5);
        if shares_metadata {
            fields.chunks.metadata = before.chunks.metadata.clone();
        }
        Ok(Self { kind, shares_metadata, fields })
    }
}

fn read_picture(data: &mut Reader, before: &Fields) -> Result<Fields> {
    let fields = Fields::read(Reader(data.block()?))?;
    require(fields.recipe == before.recipe, "the frames differ in their variant, layout, filter or parameters")?;
    require(fields.chunks.frames.is_none(), "a later frame has a Frames chunk")?;
    Ok(fields)
}

fn read_delta(data: &mut Reader, before: &Fields) -> Result<Fields> {
    let mut fields = before.clone();
    for strip in &mut fields.strips {
        let count = data.number()? as usize;
        strip.payload = None;
        if count > 0 {
            let top = data.number()? as usize;
            require(top + count <= strip.rows, "a payload has rows outside its strip")?;
            strip.payload = Some(Payload::read(data, top..top + count)?);
        }
    }
    Ok(fields)
}
