//! The binary encoding of records. No other module knows that it is bincode.
//!
//! Under serde, bincode's limit counts the numbers that it decodes, and 8 bytes for the length of a
//! list, but not the memory of the list. That is at most a few times as much, as long as no stored
//! type makes something of an empty list, so the limit is well below the memory that can be spared.

use anyhow::{Result, bail, ensure};
use bincode::config::{Configuration, Limit, LittleEndian, Varint, standard};
use bincode::error::DecodeError;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::limits::{self, MAX_DECODED_BYTES};

const CONFIG: Configuration<LittleEndian, Varint, Limit<MAX_DECODED_BYTES>> =
    standard().with_limit();

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, CONFIG).expect("records are plain data")
}

/// The value at the start of `bytes`, and the bytes after it.
pub fn decode_prefix<T: DeserializeOwned>(bytes: &[u8]) -> Result<(T, &[u8])> {
    match bincode::serde::borrow_decode_from_slice(bytes, CONFIG) {
        Ok((value, used)) => Ok((value, &bytes[used..])),
        Err(DecodeError::LimitExceeded) => {
            bail!("it decodes to {}", limits::past(MAX_DECODED_BYTES))
        }
        Err(error) => bail!("it does not decode: {error}"),
    }
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let (value, rest) = decode_prefix(bytes)?;
    ensure!(rest.is_empty(), "it has {} bytes too many", rest.len());
    Ok(value)
}
