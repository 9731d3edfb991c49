//! One random change to an input.

use fastrand::Rng;

/// The most bytes in an input.
const MAX_BYTES: usize = 1 << 14;
/// Numbers at the limits of tsinv and of the integer types.
const NUMBERS: [&str; 18] = [
    "0",
    "1",
    "2",
    "7",
    "-1",
    "127",
    "128",
    "256",
    "500",
    "501",
    "65536",
    "1000000",
    "2147483648",
    "4294967295",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "1e400",
];

/// Changes `bytes`, perhaps with a part of `donor` or a word of `dictionary`.
pub fn mutate(bytes: &mut Vec<u8>, donor: &[u8], dictionary: &[&[u8]], random: &mut Rng) {
    let place = random.usize(..=bytes.len());
    let up_to = |length: usize| place..bytes.len().min(place + length);
    let (short, word) = (up_to(random.usize(1..12)), dictionary[random.usize(..dictionary.len())]);
    let (old, new): (_, Vec<u8>) = match random.usize(..11) {
        0 => (up_to(1), vec![random.u8(..)]),
        1 | 2 => {
            let nudged = |byte: &u8| byte.wrapping_add_signed(random.i8(-2..=2));
            (up_to(1), bytes[up_to(1)].iter().map(nudged).collect())
        }
        3 => (short, Vec::new()),
        4 | 5 => (up_to(0), word.into()),
        6 => (up_to(word.len()), word.into()),
        7 => (up_to(0), bytes[short].repeat([1, 2, 5, 60][random.usize(..4)])),
        8 => {
            let start = random.usize(..=donor.len());
            (short, donor[start..donor.len().min(start + random.usize(1..40))].into())
        }
        9 => {
            let start = place + bytes[place..].iter().take_while(|b| !b.is_ascii_digit()).count();
            let digits = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            (start..start + digits, NUMBERS[random.usize(..NUMBERS.len())].into())
        }
        _ => {
            // A line is dropped or doubled.
            let is_inside = |byte: &&u8| **byte != b'\n';
            let start = place - bytes[..place].iter().rev().take_while(is_inside).count();
            let end =
                bytes.len().min(place + bytes[place..].iter().take_while(is_inside).count() + 1);
            (start..end, bytes[start..end].repeat(2 * random.usize(..2)))
        }
    };
    bytes.splice(old, new);
    bytes.truncate(MAX_BYTES);
}
