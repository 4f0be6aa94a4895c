//! What holds for every variant's bare streams.

use std::io::{BufReader, Read, Write};

use proptest::{collection::vec, prelude::*, sample::select};
use rle_studio::{
    Error, Limits,
    variant::{Parameter, StreamError, UnbufferedReader, UnbufferedWriter, Variant},
};

use crate::{
    common::{Random, assert_invalid},
    seeded,
};

const SYMBOL_SIZES: &[usize] = &[1, 2, 3, 4, 6, 8];
/// Where some variant's count, or a vector, is full.
const COUNT_LIMITS: [usize; 17] = [2, 7, 15, 63, 75, 127, 143, 150, 180, 191, 256, 259, 262, 511, 639, 16_399, 16_895];

/// Any variant with any parameters.
pub fn any_variant() -> impl Strategy<Value = Variant> {
    (select(Variant::ALL), any::<[Option<u8>; 2]>()).prop_map(|(variant, values)| {
        variant.parameters().zip(values).fold(variant, |variant, (parameter, value)| {
            let range: Vec<_> = parameter.range().collect();
            value.map_or(variant, |value| variant.with(parameter, range[usize::from(value) % range.len()]).unwrap())
        })
    })
}

/// Runs of symbols from an alphabet so small that they clash with each other and with the escapes.
fn any_data(size: usize) -> impl Strategy<Value = Vec<u8>> {
    let run = (vec(select(&[0, 1, 255][..]), size), prop_oneof![6 => 1..3_usize, 3 => 1..9_usize, 1 => 1..700_usize]);
    vec(run, 0..300).prop_map(|runs| runs.into_iter().flat_map(|(symbol, count)| symbol.repeat(count)).collect())
}

#[track_caller]
fn assert_round_trip(variant: Variant, size: usize, data: &[u8]) {
    let coder = variant.coder().with_symbol_size(size).unwrap();
    let encoded = coder.encode(data).unwrap();
    assert!(coder.decode(&encoded, Limits::default()).unwrap() == data, "{coder:?}, {} bytes", data.len());
    let mut encoded_end = 0;
    let mut decoded_end = 0;
    for packet in coder.packets(&encoded).unwrap() {
        assert_eq!((packet.encoded_bits.start, packet.decoded_bits.start), (encoded_end, decoded_end), "{coder:?}");
        (encoded_end, decoded_end) = (packet.encoded_bits.end, packet.decoded_bits.end);
    }
    assert_eq!((encoded_end.div_ceil(8), decoded_end), (encoded.len() as u64, 8 * data.len() as u64), "{coder:?}");
}

#[test]
fn runs_and_literals_come_back_around_every_count_limit() {
    for (&variant, &size) in
        Variant::ALL.iter().flat_map(|variant| SYMBOL_SIZES.iter().map(move |size| (variant, size)))
    {
        for count in COUNT_LIMITS.into_iter().flat_map(|limit| limit - 2..=limit + 2) {
            let literal: Vec<_> = (0..count).flat_map(|index| vec![index as u8; size]).collect();
            for run in [vec![7; count * size], vec![255; count * size]] {
                for parts in [&[&run][..], &[&literal], &[&run, &literal, &run], &[&literal, &run, &literal]] {
                    assert_round_trip(variant, size, &parts.iter().flat_map(|part| part.to_vec()).collect::<Vec<_>>());
                }
            }
        }
    }
}

#[track_caller]
fn stream_error<T>(result: rle_studio::Result<T>) -> StreamError {
    match result {
        Err(Error::Stream(error)) => error,
        other => panic!("{:?} is no error of a stream", other.err()),
    }
}

/// The length by the textbook rule: every run of `min_run` or more is a run, and all else is literal.
fn greedy_len(data: &[u8], size: usize, min_run: usize, max_run: usize, max_literal: usize) -> usize {
    let symbols: Vec<_> = data.chunks(size).collect();
    let mut len = 0;
    let mut literal = 0_usize;
    for run in symbols.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(max_run)) {
        if run.len() >= min_run {
            len += 1 + size + literal.div_ceil(max_literal);
            literal = 0;
        } else {
            len += run.len() * size;
            literal += run.len();
        }
    }
    len + literal.div_ceil(max_literal)
}

/// The length of the shortest encoding in `keep`, by trying every packet at every position.
fn shortest_keep_len(data: &[u8], size: usize, row_len: usize) -> usize {
    let symbols: Vec<_> = data.chunks(size).collect();
    let mut after_packet = vec![usize::MAX; symbols.len() + 1];
    let mut after_copy = after_packet.clone();
    after_packet[0] = 0;
    for at in 0..=symbols.len() {
        let literal = |len: usize| len * size + len.checked_sub(7).map_or(0, |more| 1 + more / 255);
        let closed = (0..=at).map(|start| after_copy[start].saturating_add(literal(at - start)));
        after_packet[at] = closed.fold(after_packet[at], usize::min);
        for distance in [1, row_len] {
            let is_copy = |&next: &usize| next >= distance && symbols[next] == symbols[next - distance];
            for len in 0..=(at..symbols.len()).take_while(is_copy).count() {
                // From 15 on, a count goes on in further bytes of 7 bits each.
                let head = match len {
                    ..15 => 1,
                    15..143 => 2,
                    _ => 3,
                };
                after_copy[at + len] = after_copy[at + len].min(after_packet[at] + head);
            }
        }
    }
    after_packet[symbols.len()]
}

/// Stretches of noise, of one symbol and of the row above, with lengths around the limits of `keep`'s counts.
fn any_rows() -> impl Strategy<Value = (usize, usize, Vec<u8>)> {
    let len = prop_oneof![8 => 1..4_usize, 4 => 5..18_usize, 1 => 138..147_usize, 1 => 250..268_usize];
    let stretches = vec((0..3, len), 0..14);
    (select(&[1, 1, 1, 2, 3, 8][..]), 1..40_usize, stretches, any::<u64>()).prop_map(
        |(size, row_len, stretches, seed)| {
            let mut random = Random(seed | 1);
            let mut data = Vec::new();
            for kind in stretches.into_iter().flat_map(|(kind, len)| vec![kind; len]) {
                match data.len().checked_sub([usize::MAX, size, row_len * size][kind as usize]) {
                    Some(source) => data.extend_from_within(source..source + size),
                    None => data.extend(random.bytes(size)),
                }
            }
            (size, row_len, data)
        },
    )
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_stream_comes_back(
        variant in any_variant(),
        (size, data) in select(SYMBOL_SIZES).prop_flat_map(|size| (Just(size), any_data(size))),
    ) {
        assert_round_trip(variant, size, &data);
    }

    #[test]
    fn keep_writes_the_shortest_encoding((size, row_len, data) in any_rows()) {
        let coder = Variant::KEEP.coder().with_symbol_size(size).unwrap().with_row_len(row_len).unwrap();
        let encoded = coder.encode(&data).unwrap();
        prop_assert_eq!(encoded.len(), shortest_keep_len(&data, size, row_len));
        prop_assert_eq!(coder.decode(&encoded, Limits::default()).unwrap(), data);
    }

    #[test]
    fn control_bytes_never_lose_to_the_greedy_rule(
        (size, data) in (1..4_usize).prop_flat_map(|size| (Just(size), any_data(size))),
    ) {
        let limits = [
            (Variant::JUMP, 127, 127),
            (Variant::JUMP_SPLIT, 75, 180),
            (Variant::SIGNED, 127, 128),
            (Variant::PACKBITS, 128, 128),
        ];
        for (variant, max_run, max_literal) in limits {
            let len = variant.coder().with_symbol_size(size).unwrap().encode(&data).unwrap().len();
            for min_run in [2, 3] {
                let greedy = greedy_len(&data, size, min_run, max_run, max_literal);
                prop_assert!(len <= greedy, "{variant}, runs from {min_run}");
            }
        }
    }

    #[test]
    fn any_bytes_decode_to_the_length_of_their_packets_or_fail_both_ways(
        variant in any_variant(),
        size in select(SYMBOL_SIZES),
        bytes in vec(prop_oneof![any::<u8>(), 0..4_u8, 252..=255_u8], 0..200),
        row_len in select(&[1, 3, usize::MAX][..]),
    ) {
        let coder = variant.coder().with_symbol_size(size).unwrap().with_row_len(row_len).unwrap();
        match (coder.packets(&bytes), coder.decode(&bytes, Limits::default().with_max_bytes(1 << 24))) {
            (Ok(packets), Ok(data)) => {
                prop_assert_eq!(packets.last().map_or(0, |last| last.decoded_bytes().end), data.len());
                let too_short = StreamError::TooShort { expected: data.len() + size, found: data.len() };
                prop_assert_eq!(stream_error(coder.decode_into(&bytes, &mut vec![0; data.len() + size])), too_short);
            }
            (Ok(_), Err(error)) => prop_assert!(matches!(error, Error::Limit { .. }), "{error}"),
            (listed @ Err(_), decoded) => {
                let error = stream_error(listed);
                prop_assert_eq!(stream_error(decoded), error);
                // The buffer may be full before the fault is reached.
                let in_buffer = stream_error(coder.decode_into(&bytes, &mut [0; 4800]));
                prop_assert!(in_buffer == error || matches!(in_buffer, StreamError::TooLong { .. }), "{in_buffer:?}");
            }
        }
    }

    #[test]
    fn the_streaming_adapters_agree_with_the_coder(data in any_data(1), piece in 1..300_usize) {
        let mut writer = UnbufferedWriter::new(Vec::new());
        for piece in data.chunks(piece) {
            writer.write_all(piece).unwrap();
        }
        let encoded = writer.finish().unwrap();
        prop_assert_eq!(&encoded, &Variant::UNBUFFERED.coder().encode(&data).unwrap());
        let mut decoded = Vec::new();
        UnbufferedReader::new(BufReader::with_capacity(piece, &encoded[..])).read_to_end(&mut decoded).unwrap();
        prop_assert_eq!(decoded, data);
    }
}

#[test]
fn wrong_arguments_are_refused() {
    assert_invalid(Variant::PAIRS.with(Parameter::Escape, 1), "the pairs variant has no escape parameter");
    assert_invalid(Variant::BIT_RUNS.with(Parameter::CountBits, 17), "must be 2 to 16, not 17");
    assert_invalid(Variant::PAIRS.coder().with_symbol_size(5), "a symbol has 1, 2, 3, 4, 6 or 8 bytes, not 5");
    assert_invalid(Variant::KEEP.coder().with_row_len(0), "a row cannot be empty");
    assert_invalid(Variant::PAIRS.coder().with_symbol_size(3).unwrap().encode(b"four"), "3-byte symbols");
}
