//! A plain decoder for the `quick` method, written from `docs/spec/quick.md`. It shares no code with the library.

use std::collections::{HashMap, VecDeque};

type Outcome<T> = Result<T, &'static str>;
/// A pixel's bytes.
type Pixel = Vec<u8>;

fn require(condition: bool, rule: &'static str) -> Outcome<()> {
    if condition { Ok(()) } else { Err(rule) }
}

struct Input<'a> {
    payload: &'a [u8],
    bit: usize,
}

impl Input<'_> {
    fn bits(&mut self, n: i64) -> Outcome<i64> {
        let mut value = 0;
        for place in 0..n {
            let byte = self.payload.get(self.bit / 8).ok_or("read past the end")?;
            value += i64::from(byte >> (self.bit % 8) & 1) << place;
            self.bit += 1;
        }
        Ok(value)
    }

    fn golomb(&mut self, k: i64) -> Outcome<i64> {
        let mut z = 0;
        while self.bits(1)? == 0 {
            z += 1;
            require(z < 40, "a number is too large for any field")?;
        }
        Ok((1 << (z + k)) - (1 << k) + self.bits(z + k)?)
    }

    /// The symbols with a weight above 0, and their weights.
    fn weights(&mut self) -> Outcome<Vec<(i64, i64)>> {
        let grouped = self.bits(1)? == 1;
        let count = 1 + self.bits(if grouped { 4 } else { 8 })?;
        let mut levels: Vec<i64> = Vec::new();
        while (levels.len() as i64) < count {
            let level = levels.last().unwrap_or(&0) + signed(self.golomb(1)?);
            require((0..=32).contains(&level), "a level is out of range")?;
            levels.push(level);
            if level == 0 {
                let more = self.golomb(0)?;
                require(levels.len() as i64 + more < count, "the levels end in 0")?;
                levels.extend((0..more).map(|_| 0));
            }
        }
        let mut weights = Vec::new();
        for (i, level) in (0..).zip(levels).filter(|&(_, level)| level > 0) {
            if grouped {
                weights.extend((start(i)..start(i + 1)).map(|symbol| (symbol, start(level) << (6 - span(i)))));
            } else {
                weights.push((i, start(level)));
            }
        }
        Ok(weights)
    }

    fn stream(&mut self, len: i64) -> Outcome<VecDeque<i64>> {
        if len == 0 || self.bits(1)? == 1 {
            return (0..len).map(|_| self.bits(8)).collect();
        }
        let weights = self.weights()?;
        let r = self.bits(4)?;
        require(r <= 11 && weights.len() <= 1 << r, "too many or too few states")?;
        let m = 1 << r;
        let table = state_table(&weights, m);
        let mut states = [self.bits(r)?, self.bits(r)?, self.bits(r)?, self.bits(r)?];
        let mut symbols = VecDeque::new();
        for i in 0..len as usize {
            let (symbol, rank) = table[states[i % 4] as usize];
            let mut k = 0;
            while rank << k < m {
                k += 1;
            }
            states[i % 4] = (rank << k) - m + self.bits(k)?;
            symbols.push_back(symbol);
        }
        Ok(symbols)
    }

    fn offset(&mut self, symbol: i64) -> Outcome<i64> {
        let b = symbol & 63;
        require(b < 50, "a distance's bucket is too high")?;
        let sign = if symbol & 64 == 0 { 1 } else { -1 };
        let unit = if symbol & 128 == 0 { 1 } else { 16 };
        Ok((start(b) + self.bits(span(b))?) * sign * unit)
    }

    fn length(&mut self, code: i64) -> Outcome<i64> {
        match code {
            0 => Err("a length of 0"),
            1..=15 => Ok(code),
            16..=23 => Ok(start(code - 8) + self.bits(span(code - 8))?),
            _ => Ok((1 << (code - 16)) + self.bits(code - 16)?),
        }
    }
}

fn signed(v: i64) -> i64 {
    if v % 2 == 0 { v / 2 } else { -(v + 1) / 2 }
}

fn span(b: i64) -> i64 {
    (b / 2 - 1).max(0)
}

fn start(b: i64) -> i64 {
    (b - 2 * span(b)) << span(b)
}

/// The symbol and the rank of each of `m` states.
fn state_table(weights: &[(i64, i64)], m: i64) -> Vec<(i64, i64)> {
    let total: i64 = weights.iter().map(|(_, weight)| weight).sum();
    let excess: Vec<_> = weights.iter().map(|(_, weight)| (weight * m - total).max(0)).collect();
    let all_excess = excess.iter().sum::<i64>().max(1);
    let due = |count: usize| excess[..count].iter().sum::<i64>() * (m - weights.len() as i64) / all_excess;
    let mut list = Vec::new();
    let mut next_rank = HashMap::new();
    for (index, &(symbol, _)) in weights.iter().enumerate() {
        let frequency = 1 + due(index + 1) - due(index);
        list.extend((0..frequency).map(|_| symbol));
        next_rank.insert(symbol, frequency);
    }
    let step = (m / 2 + m / 8 + 3) | 1;
    let mut table = vec![(0, 0); m as usize];
    for (i, symbol) in (0..).zip(list) {
        table[(i * step % m) as usize].0 = symbol;
    }
    for (symbol, rank) in &mut table {
        *rank = next_rank[symbol];
        next_rank.insert(*symbol, *rank + 1);
    }
    table
}

struct Strip {
    width: i64,
    channels: usize,
    depth: usize,
    size: usize,
    pixel_count: usize,
    pixels: Vec<Pixel>,
    /// The whole strip of the frame before, and the index in it of the first pixel to be replaced.
    before: Option<(Vec<Pixel>, usize)>,
    cache: Vec<Pixel>,
    literals: usize,
    column: HashMap<i64, i64>,
}

impl Strip {
    fn position(&self) -> i64 {
        self.pixels.len() as i64
    }

    fn neighbor(&self, back: i64) -> Pixel {
        usize::try_from(self.position() - back).map_or(vec![0; self.size], |at| self.pixels[at].clone())
    }

    fn push(&mut self, pixel: Pixel) -> Outcome<()> {
        self.pixels.push(pixel);
        require(self.pixels.len() <= self.pixel_count, "a token reaches past the strip")
    }

    fn run(&mut self, color: Pixel, length: i64) -> Outcome<()> {
        for _ in 0..length {
            self.push(color.clone())?;
        }
        Ok(())
    }

    fn copy(&mut self, distance: i64, length: i64) -> Outcome<()> {
        require(distance > 0, "a distance of 0")?;
        let first = self.position() - distance;
        if first >= 0 {
            for _ in 0..length {
                self.push(self.neighbor(distance))?;
            }
            return Ok(());
        }
        let (before, _) = self.before.as_ref().ok_or("a copy starts before the strip")?;
        let index = before.len() as i64 + first;
        require(index >= 0 && first + length <= 0, "a copy leaves the frame before")?;
        let source = before[index as usize..][..length as usize].to_vec();
        for pixel in source {
            self.push(pixel)?;
        }
        Ok(())
    }

    fn unchanged(&mut self) -> Outcome<()> {
        let (before, top) = self.before.as_ref().ok_or("there is no frame before")?;
        self.push(before.get(top + self.pixels.len()).ok_or("a token reaches past the strip")?.clone())
    }

    fn edge(&mut self, code: i64) -> Outcome<()> {
        require(self.position() >= self.width, "an edge in the first row")?;
        let above = &self.pixels[(self.position() - self.width) as usize..][..self.width.min(4096) as usize];
        let w = self.neighbor(1);
        let first = above.iter().position(|pixel| *pixel != w).ok_or("the row above has no edge")?;
        let end = first + above[first..].iter().take_while(|&pixel| *pixel == above[first]).count();
        let length = end as i64 + code - 16;
        require(length >= 1, "an edge gives an empty run")?;
        self.run(above[first].clone(), length)
    }

    fn literal(&mut self, residual: &[u8], is_cached: bool) -> Outcome<()> {
        let bytes = self.size / self.channels;
        let sample =
            |pixel: &[u8], i: usize| pixel[i * bytes..][..bytes].iter().fold(0, |v, &b| v * 256 + i64::from(b));
        let neighbors = [self.neighbor(1), self.neighbor(self.width), self.neighbor(self.width + 1)];
        let mut pixel = Vec::new();
        for i in 0..self.channels {
            let mut difference = signed(sample(residual, i));
            if self.channels >= 3 && (i == 0 || i == 2) {
                difference += signed(sample(residual, 1));
            }
            let [w, n, nw] = [0, 1, 2].map(|k| sample(&neighbors[k], i));
            let mut three = [w, n, w + n - nw];
            three.sort_unstable();
            let value = (three[1] + difference).rem_euclid(1 << (8 * bytes));
            require(value < 1 << self.depth, "a value does not fit the depth")?;
            pixel.extend(&value.to_be_bytes()[8 - bytes..]);
        }
        let c = pixel.iter().rev().fold(0u64, |c, &byte| c << 8 | u64::from(byte));
        let slot =
            if self.literals < 256 { self.literals } else { (c.wrapping_mul(0x9e3779b97f4a7c15) >> 56) as usize };
        if is_cached {
            self.cache[slot] = pixel.clone();
            self.literals += 1;
        }
        self.push(pixel)
    }

    fn block(&mut self, input: &mut Input<'_>) -> Outcome<()> {
        let t = 1 + input.golomb(6)?;
        let [s, d, l] = [input.golomb(6)?, input.golomb(6)?, input.golomb(6)?];
        require(t <= 32768 && s <= t && d <= t && l <= 32768, "a count is too high")?;
        let tokens = input.stream(t)?;
        let mut slots = input.stream(s)?;
        let mut distances = VecDeque::new();
        for (rows, columns) in input.stream(d)?.into_iter().zip(input.stream(d)?) {
            distances.push_back((input.offset(rows)? * self.width + input.offset(columns)?).rem_euclid(1 << 32));
        }
        let planes = (0..self.size).map(|_| input.stream(l)).collect::<Outcome<Vec<_>>>()?;
        let mut residuals = (0..l as usize).map(|i| planes.iter().map(|plane| plane[i] as u8).collect::<Vec<_>>());

        for symbol in tokens {
            let (operation, code) = (symbol / 32, symbol % 32);
            if operation == 7 {
                self.edge(code)?;
                continue;
            }
            let length = input.length(code)?;
            match operation {
                0 => {
                    for i in 0..length {
                        self.literal(&residuals.next().ok_or("too few residuals")?, i == 0)?;
                    }
                }
                1 => self.run(self.cache[slots.pop_front().ok_or("too few slots")? as usize].clone(), length)?,
                2 => self.run(self.neighbor(1), length)?,
                3 => {
                    require(self.position() >= self.width, "there is no row above")?;
                    self.copy(self.width, length)?;
                }
                4 | 5 => {
                    let x = self.position() % self.width % 4096;
                    let distance = match operation {
                        4 => distances.pop_front().ok_or("too few distances")?,
                        _ => *self.column.get(&(x + 2)).unwrap_or(&self.width),
                    };
                    let e = x + length.min(6);
                    self.column.extend((e - 8..e).map(|index| (index, distance)));
                    self.copy(distance, length)?;
                }
                _ => {
                    for _ in 0..length {
                        self.unchanged()?;
                    }
                }
            }
        }
        require(slots.is_empty() && distances.is_empty() && residuals.next().is_none(), "operands are left over")
    }
}

fn unpack(rows: &[u8], width: usize, pixel_bits: usize) -> Vec<Pixel> {
    let pixel = |row: &[u8], bit: usize| match pixel_bits {
        8.. => row[bit / 8..][..pixel_bits / 8].to_vec(),
        _ => vec![row[bit / 8] >> (8 - pixel_bits - bit % 8) & ((1 << pixel_bits) - 1)],
    };
    let rows = rows.chunks((width * pixel_bits).div_ceil(8));
    rows.flat_map(|row| (0..width).map(move |x| pixel(row, x * pixel_bits))).collect()
}

fn pack(pixels: &[Pixel], width: usize, pixel_bits: usize) -> Vec<u8> {
    if pixel_bits >= 8 {
        return pixels.concat();
    }
    let byte = |group: &[Pixel]| group.iter().zip(1..).map(|(pixel, nth)| pixel[0] << (8 - nth * pixel_bits)).sum();
    pixels.chunks(width).flat_map(|row| row.chunks(8 / pixel_bits).map(byte)).collect()
}

/// Returns the packed rows. `previous` is the whole strip of the frame before, and the first replaced row.
///
/// The method treats an index as it does a grey.
pub fn decode(
    payload: &[u8],
    width: usize,
    rows: usize,
    channels: usize,
    depth: usize,
    previous: Option<(&[u8], usize)>,
) -> Outcome<Vec<u8>> {
    let pixel_bits = channels * depth;
    let size = pixel_bits.div_ceil(8);
    let mut strip = Strip {
        width: width as i64,
        channels,
        depth,
        size,
        pixel_count: width * rows,
        pixels: Vec::new(),
        before: previous.map(|(before, top)| (unpack(before, width, pixel_bits), top * width)),
        cache: vec![vec![0; size]; 256],
        literals: 0,
        column: HashMap::new(),
    };
    let mut input = Input { payload, bit: 0 };
    while strip.pixels.len() < strip.pixel_count {
        strip.block(&mut input)?;
    }
    let spare = 8 * payload.len() - input.bit;
    require(spare < 8 && input.bits(spare as i64)? == 0, "bits follow the last block")?;
    Ok(pack(&strip.pixels, width, pixel_bits))
}
