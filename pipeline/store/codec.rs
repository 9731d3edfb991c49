//! The binary encoding of records. No other module knows that it is bincode.

use anyhow::{Result, anyhow, ensure};
use bincode::config::{Configuration, Limit, LittleEndian, Varint, standard};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The most memory that one value may claim while it is decoded.
const MAX_BYTES: usize = 256 << 20;
const CONFIG: Configuration<LittleEndian, Varint, Limit<MAX_BYTES>> = standard().with_limit();

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, CONFIG).expect("records are plain data")
}

/// The value at the start of `bytes`, and the bytes after it.
pub fn decode_prefix<T: DeserializeOwned>(bytes: &[u8]) -> Result<(T, &[u8])> {
    let (value, used) = bincode::serde::borrow_decode_from_slice(bytes, CONFIG)
        .map_err(|error| anyhow!("it does not decode: {error}"))?;
    Ok((value, &bytes[used..]))
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let (value, rest) = decode_prefix(bytes)?;
    ensure!(rest.is_empty(), "it has {} bytes too many", rest.len());
    Ok(value)
}
