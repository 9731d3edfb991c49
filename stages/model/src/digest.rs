//! Digests by which definitions are compared.

/// A digest of `numbers` that is the same on every machine.
pub fn digest(numbers: impl IntoIterator<Item = i64>) -> [u8; 32] {
    let bytes: Vec<u8> = numbers.into_iter().flat_map(i64::to_le_bytes).collect();
    blake3::hash(&bytes).into()
}
