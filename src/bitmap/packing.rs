//! Samples of 1, 2, 4 or 8 bits, packed with the leftmost in a byte's top bits.

/// The sample at `index`.
pub(crate) fn sample(packed: &[u8], depth: usize, index: usize) -> u8 {
    let bit = index * depth;
    packed[bit / 8] << (bit % 8) >> (8 - depth)
}

/// Spreads `packed` into one byte a sample, until `samples` is full.
pub(crate) fn unpack(packed: &[u8], depth: usize, samples: &mut [u8]) {
    match depth {
        1 => unpack_by::<8>(packed, samples),
        2 => unpack_by::<4>(packed, samples),
        4 => unpack_by::<2>(packed, samples),
        _ => samples.copy_from_slice(&packed[..samples.len()]),
    }
}

/// The reverse of [`unpack`]. The last byte is padded with zeros.
pub(crate) fn pack(samples: &[u8], depth: usize, packed: &mut [u8]) {
    match depth {
        1 => pack_by::<8>(samples, packed),
        2 => pack_by::<4>(samples, packed),
        4 => pack_by::<2>(samples, packed),
        _ => packed[..samples.len()].copy_from_slice(samples),
    }
}

fn unpack_by<const PER_BYTE: usize>(packed: &[u8], samples: &mut [u8]) {
    let spread = |byte: u8| -> [u8; PER_BYTE] { std::array::from_fn(|index| sample(&[byte], 8 / PER_BYTE, index)) };
    let (groups, rest) = samples.as_chunks_mut::<PER_BYTE>();
    if !rest.is_empty() {
        rest.copy_from_slice(&spread(packed[groups.len()])[..rest.len()]);
    }
    for (group, &byte) in groups.iter_mut().zip(packed) {
        *group = spread(byte);
    }
}

fn pack_by<const PER_BYTE: usize>(samples: &[u8], packed: &mut [u8]) {
    let depth = 8 / PER_BYTE;
    let gather = |group: &[u8]| group.iter().zip(1..).fold(0, |byte, (sample, nth)| byte | sample << (8 - nth * depth));
    let (groups, rest) = samples.as_chunks::<PER_BYTE>();
    if !rest.is_empty() {
        packed[groups.len()] = gather(rest);
    }
    for (byte, group) in packed.iter_mut().zip(groups) {
        *byte = gather(group);
    }
}
