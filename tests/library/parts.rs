//! Decoding some rows, or into the caller's buffer.

use rle_studio::{Choice, Error, FrameSource, PixelType, Progress, variant::Variant};

use crate::{
    common::{assert_invalid, sample_animation, sample_bitmap},
    each_kind_of_method, encode, encode_frames, parse,
};

#[test]
fn a_buffer_gets_the_pixels_of_any_frame_whatever_it_held() {
    for &pixel_type in PixelType::ALL {
        let animation = sample_animation(pixel_type, 21, 9, 3);
        for (method, index) in each_kind_of_method().flat_map(|method| [(method, 0), (method, 2)]) {
            let bytes = encode_frames(&animation, method);
            let file = parse(&bytes).unwrap().at_frame(index).unwrap();
            let mut pixels = vec![0xff; file.raw_bytes()];
            file.decode_into(&mut pixels, &Progress::new()).unwrap();
            assert_eq!(pixels, animation.frame(index).unwrap().data(), "{method}, {pixel_type}");
            let cause = format!("the pixels take {} bytes, not {}", pixels.len(), pixels.len() - 1);
            assert_invalid(file.decode_into(&mut pixels[1..], &Progress::new()), &cause);
        }
    }
}

#[test]
fn rows_need_only_the_strips_that_hold_them() {
    let bitmap = sample_bitmap(PixelType::Gray8, 1024, 1536, 1);
    let mut bytes = encode(&bitmap, Choice::from(Variant::JUMP));
    *bytes.last_mut().unwrap() ^= 1;
    let file = parse(&bytes).unwrap();
    for rows in [0..1, 500..600, 512..1024] {
        let part = file.decode_rows(rows.clone(), &Progress::new()).unwrap();
        assert!(part.rows().eq(rows.map(|y| bitmap.row(y))));
    }
    let error = file.decode_rows(1000..1025, &Progress::new()).unwrap_err();
    let Error::DamagedRows { rows, cut_short: false } = &error else { panic!("{error:?}") };
    assert_eq!(rows.as_slice(), std::slice::from_ref(&(1024..1536)));
    for rows in [5..5, 0..1537] {
        assert_invalid(file.decode_rows(rows.clone(), &Progress::new()), &format!("{rows:?} is no range of rows"));
    }
}
