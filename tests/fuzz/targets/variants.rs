//! A variant, a symbol size and two parameters or a row length, and then bytes that are both a bare stream and data.

#![no_main]

use std::io::Read;

use rle_studio::{
    Error, Limits,
    variant::{Coder, UnbufferedReader, Variant},
};
use rle_studio_fuzz::limits;

const SYMBOL_SIZES: [usize; 6] = [1, 2, 3, 4, 6, 8];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[variant, size, first, second, ref bytes @ ..] = input else { return };
    let variant = Variant::ALL[usize::from(variant) % Variant::ALL.len()];
    let parameters = variant.parameters().zip([first, second]);
    let variant = parameters.fold(variant, |variant, (name, value)| variant.with(name, value).unwrap_or(variant));
    let size = SYMBOL_SIZES[usize::from(size) % SYMBOL_SIZES.len()];
    let coder = variant.coder().with_symbol_size(size).unwrap().with_row_len(1 + usize::from(first)).unwrap();

    round_trip(&coder, &bytes[..bytes.len() / size * size]);
    let decoded = match coder.decode(bytes, limits()) {
        Err(Error::Limit { .. }) => return,
        decoded => decoded.ok(),
    };
    // A buffer of any other length is refused, even where the stream goes wrong only later.
    let mut buffer = vec![0; usize::from(second) * size];
    let fits = coder.decode_into(bytes, &mut buffer).is_ok();
    assert_eq!(fits, decoded.as_ref() == Some(&buffer));

    if (variant, size) == (Variant::UNBUFFERED, 1) {
        let mut streamed = Vec::new();
        let ended = UnbufferedReader::new(bytes).read_to_end(&mut streamed);
        assert_eq!(ended.is_ok().then_some(streamed), decoded);
    }
    if let Some(decoded) = decoded {
        let bits: u64 =
            coder.packets(bytes).unwrap().iter().map(|it| it.decoded_bits.end - it.decoded_bits.start).sum();
        assert_eq!(8 * decoded.len() as u64, bits);
        round_trip(&coder, &decoded[..decoded.len() / size * size]);
    }
});

fn round_trip(coder: &Coder, data: &[u8]) {
    assert!(coder.decode(&coder.encode(data).unwrap(), Limits::default()).unwrap() == data);
}
