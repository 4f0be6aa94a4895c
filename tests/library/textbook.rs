//! The textbook rule: every run of two or more is a run.

use proptest::{collection::vec, prelude::*, sample::select};
use rle_studio::{
    Limits,
    variant::{PacketKind, Parameter, Variant},
};

use crate::{hex, seeded};

fn encode(variant: Variant, data: &[u8]) -> Vec<u8> {
    variant.coder().with_textbook_rule(true).encode(data).unwrap()
}

#[test]
fn a_pair_between_literals_is_a_run() {
    assert_eq!(encode(Variant::SIGNED, b"ABCCDE"), hex("fe 41 42 02 43 fe 44 45"));
    assert_eq!(encode(Variant::JUMP, b"ABCCDE"), hex("02 41 42 82 43 02 44 45"));
    assert_eq!(encode(Variant::JUMP_SPLIT, b"ABCCDE"), hex("4d 41 42 02 43 4d 44 45"));
}

#[test]
fn a_lone_symbol_is_a_run_of_one_only_in_signed() {
    assert_eq!(encode(Variant::SIGNED, b"ABBC"), hex("01 41 02 42 01 43"));
    assert_eq!(encode(Variant::JUMP, b"ABBC"), hex("01 41 82 42 01 43"));
}

#[test]
fn what_is_left_of_a_long_run_follows_the_same_rule() {
    let run_then_b = |len| [vec![b'A'; len], vec![b'B']].concat();
    assert_eq!(encode(Variant::JUMP, &run_then_b(128)), hex("ff 41 02 41 42"));
    assert_eq!(encode(Variant::JUMP, &run_then_b(129)), hex("ff 41 82 41 01 42"));
}

#[test]
fn three_variants_have_the_rule_and_it_can_be_turned_off_again() {
    let with_rule: Vec<_> = Variant::ALL.iter().copied().filter(|variant| variant.has_textbook_rule()).collect();
    assert_eq!(with_rule, [Variant::JUMP, Variant::JUMP_SPLIT, Variant::SIGNED]);
    let coder = Variant::JUMP.coder().with_textbook_rule(true).with_textbook_rule(false);
    assert_eq!(coder.encode(b"ABCCDE").unwrap(), b"\x06ABCCDE");
}

/// The packets as a student finds them, from left to right.
fn packets_by_hand(symbols: &[&[u8]], max_run: usize, max_literal: usize) -> Vec<(PacketKind, usize)> {
    let mut packets = Vec::new();
    let mut at = 0;
    while at < symbols.len() {
        let run = symbols[at..].iter().take(max_run).take_while(|&&symbol| symbol == symbols[at]).count();
        match packets.last_mut() {
            _ if run >= 2 => packets.push((PacketKind::Run, run)),
            Some((PacketKind::Literal, count)) if *count < max_literal => *count += 1,
            _ => packets.push((PacketKind::Literal, 1)),
        }
        at += run;
    }
    packets
}

/// Each variant that has the rule, with its longest run and its longest literal.
fn any_variant_with_limits() -> impl Strategy<Value = (Variant, usize, usize)> {
    let split = Parameter::Split.range().prop_map(|split| {
        (Variant::JUMP_SPLIT.with(Parameter::Split, split).unwrap(), usize::from(split), usize::from(255 - split))
    });
    prop_oneof![Just((Variant::JUMP, 127, 127)), Just((Variant::SIGNED, 127, 128)), split]
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_packets_are_those_that_a_student_finds(
        (variant, max_run, max_literal) in any_variant_with_limits(),
        size in select(&[1, 1, 2, 3][..]),
        stretches in vec((any::<u8>(), 0..2_usize, prop_oneof![3 => 1..4_usize, 1 => 120..260_usize]), 0..12),
    ) {
        // A step of 0 makes a run, and a step of 1 a literal.
        let mut data = Vec::new();
        for (first, step, len) in stretches {
            for index in 0..len {
                data.extend(vec![first.wrapping_add((step * index) as u8); size]);
            }
        }
        let mut expected = packets_by_hand(&data.chunks(size).collect::<Vec<_>>(), max_run, max_literal);
        for (kind, count) in &mut expected {
            if variant == Variant::SIGNED && *count == 1 {
                *kind = PacketKind::Run;
            }
        }

        let coder = variant.coder().with_textbook_rule(true).with_symbol_size(size).unwrap();
        let encoded = coder.encode(&data).unwrap();
        let packets: Vec<_> = coder.packets(&encoded).unwrap().iter().map(|it| (it.kind, it.count as usize)).collect();
        prop_assert_eq!(packets, expected);
        let usual_coder = variant.coder().with_symbol_size(size).unwrap();
        prop_assert_eq!(usual_coder.decode(&encoded, Limits::default()).unwrap(), data);
    }
}
