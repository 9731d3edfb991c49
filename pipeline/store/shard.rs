//! The bytes of a shard: a magic word, the format version, an index, each job's encoded
//! description, and a checksum of all that. Nothing is decoded before the checksum is checked.

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::{PLAIN_FORMAT, Totals, codec};

pub const MAGIC: &[u8; 8] = b"TSINVSHD";

/// A digest of all that a job's result depends on, and of the names of its constraints.
pub type Key = [u8; 32];

/// The result of one job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub key: Key,
    /// The encoded [`Description`](tsinv_model::Description).
    pub bytes: Vec<u8>,
}

/// A job that is done.
pub type Done = (Record, Totals);

#[derive(Debug, PartialEq, Eq)]
pub struct Shard {
    /// The totals of its jobs, so that `status` need not decode them.
    pub totals: Totals,
    pub records: Vec<Record>,
}

#[derive(Serialize, Deserialize)]
struct Index {
    totals: Totals,
    /// The key and the length of each record.
    records: Vec<(Key, usize)>,
}

impl Shard {
    pub fn to_bytes(&self) -> Vec<u8> {
        let records = self.records.iter().map(|record| (record.key, record.bytes.len())).collect();
        let index = codec::encode(&Index { totals: self.totals.clone(), records });
        let mut bytes = [MAGIC, &PLAIN_FORMAT.to_le_bytes()[..], &index].concat();
        self.records.iter().for_each(|record| bytes.extend(&record.bytes));
        bytes.extend(blake3::hash(&bytes).as_bytes());
        bytes
    }

    /// The error says what is wrong with the bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        ensure!(!bytes.is_empty(), "it is empty");
        let (content, checksum) = bytes.split_last_chunk::<32>().context("it is cut short")?;
        ensure!(blake3::hash(content) == *checksum, "its checksum is wrong");
        let header = content.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk);
        let (version, rest) = header.context("it is not a shard")?;
        match u32::from_le_bytes(*version) {
            PLAIN_FORMAT => {}
            other => bail!("it has format version {other}, and this tsinv reads {PLAIN_FORMAT}"),
        }
        let (index, mut rest) = codec::decode_prefix::<Index>(rest)?;
        ensure!(index.totals.could_be_of(index.records.len()), "its totals do not fit its jobs");
        let mut records = Vec::new();
        for (key, length) in index.records {
            let bytes = rest.split_off(..length).context("a record runs past its end")?.to_vec();
            records.push(Record { key, bytes });
        }
        ensure!(rest.is_empty(), "it has {} bytes too many", rest.len());
        Ok(Self { totals: index.totals, records })
    }
}
