//! A stored matrix as its handle holds it.

use std::sync::{Arc, Mutex, OnceLock};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use zeroize::Zeroizing;

use super::StoredMatrix;
use super::state::{Fixed, Segment, State, orient};
use super::upload::MAX_SEGMENTS;
use crate::carrier::grpc::Cluster;
use crate::job::Schemes;
use crate::numbers::{Calibration, MAX_ENTRIES};
use crate::protocol::{Code, repetitions};
use crate::residues::{Residues, swap_little_endian};
use crate::{Operand, hex, record};

pub(super) const VERSION: u64 = 1;
/// How every handle begins.
pub(super) const START: &[u8] = br#"{"format":"sdmm handle""#;
const FORMAT: &str = "sdmm handle";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Handle {
    format: String,
    version: u64,
    /// Of `matrix`.
    sha256: String,
    matrix: Value,
}

/// It holds nothing of a share or a mask, but the seed and the folds are secret.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MatrixRecord {
    pub(super) id: String,
    side: Operand,
    /// The identity of each share's holder.
    workers: Vec<String>,
    /// One for each prime.
    schemes: Vec<Value>,
    numbers: Calibration,
    seed: String,
    pub(super) segments: Vec<SegmentRecord>,
    /// For each prime, little-endian residues in hexadecimal.
    folds: Vec<String>,
    labels: Option<Vec<String>>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SegmentRecord {
    id: String,
    lines: usize,
}

impl Handle {
    pub(super) fn seal(record: &MatrixRecord) -> serde_json::Result<Self> {
        let mut matrix = serde_json::to_value(record)?;
        Ok(Self {
            format: FORMAT.into(),
            version: VERSION,
            sha256: record::digest(&mut matrix),
            matrix,
        })
    }

    /// The error says what is wrong, and quotes nothing.
    pub(super) fn unseal(mut self) -> Result<MatrixRecord, String> {
        if self.format != FORMAT || self.sha256 != record::digest(&mut self.matrix) {
            return Err("its checksum does not match".into());
        }
        serde_json::from_value(self.matrix).or(Err(MISFIT.into()))
    }
}

const MISFIT: &str = "its parts do not fit together";

impl MatrixRecord {
    pub(super) fn new(stored: &StoredMatrix, workers: Vec<String>) -> serde_json::Result<Self> {
        let (Fixed { id, side, codes, seed, .. }, state) = (&stored.fixed, stored.state());
        let fold = |(code, fold): (&Code, &Residues)| {
            let mut fold = fold.clone();
            swap_little_endian(&mut fold, code.arithmetic.width());
            hex::encode(&fold)
        };
        let segment =
            |&Segment { id, lines }: &Segment| SegmentRecord { id: id.to_string(), lines };
        Ok(Self {
            id: id.to_string(),
            side: *side,
            workers,
            schemes: codes.iter().map(Code::to_json).collect::<Result<_, _>>()?,
            numbers: state.numbers.clone(),
            seed: hex::encode(&**seed),
            segments: state.segments.iter().map(segment).collect(),
            folds: codes.iter().zip(state.folds.iter()).map(fold).collect(),
            labels: state.labels.as_deref().map(<[String]>::to_vec),
        })
    }

    /// The matrix, and how many of its holders the cluster lists.
    pub(super) fn restore(mut self, cluster: &Cluster) -> Result<(StoredMatrix, usize), String> {
        let schemes = Schemes::from_json(std::mem::take(&mut self.schemes), self.numbers.primes())?;
        self.fit(schemes, cluster).ok_or(MISFIT.into())
    }

    fn fit(
        self,
        Schemes { codes, design }: Schemes,
        cluster: &Cluster,
    ) -> Option<(StoredMatrix, usize)> {
        let Self { id, side, workers, numbers, seed, segments, folds, labels, .. } = self;
        let (codes, seed) = (orient(codes, side), Zeroizing::new(hex::decode_array(&seed)?));
        let segment = |record: &SegmentRecord| {
            Some(Segment { id: record.id.parse().ok()?, lines: record.lines })
        };
        let segments: Vec<_> = segments.iter().map(segment).collect::<Option<_>>()?;
        let lines = segments.iter().map(|segment| segment.lines).fold(0, usize::saturating_add);
        let fits = (1..=MAX_SEGMENTS).contains(&segments.len())
            && lines <= MAX_ENTRIES
            && numbers.fits(lines)
            && labels.as_ref().is_none_or(|labels| labels.len() == lines)
            && (workers.len(), folds.len()) == (codes[0].workers, codes.len());
        fits.then_some(())?;

        let fold = |(code, text): (&Code, &String)| {
            let (arithmetic, width) = (&*code.arithmetic, code.arithmetic.width());
            let inner = code.split.block_shape([0, numbers.inner(), 0])[1];
            let len =
                inner.checked_mul(code.terms(Operand::A) * repetitions(arithmetic) * width)?;
            let bytes = Zeroizing::new(hex::decode(text).filter(|bytes| bytes.len() == len)?);
            let mut fold = Residues::copied(&bytes, 1, 1).ok()?;
            swap_little_endian(&mut fold, width);
            arithmetic.contains_all(&fold).then_some(fold)
        };
        let folds = codes.iter().zip(&folds).map(fold).collect::<Option<_>>()?;
        let (keepers, present) = cluster.holders(&workers)?;
        let state = State {
            segments,
            numbers,
            folds,
            labels: labels.map(Arc::from),
            vectors: OnceLock::new(),
        };
        let fixed = Fixed { id: id.parse().ok()?, side, codes, design, seed };
        Some((
            StoredMatrix {
                fixed,
                keepers,
                state: Mutex::new(state.into()),
                appending: Mutex::default(),
                exposure: None,
            },
            present,
        ))
    }
}
