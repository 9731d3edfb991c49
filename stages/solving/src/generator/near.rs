//! Staying near a given series, the *reference*.
//!
//! Each answer follows a *guide* of its own: the reference, plus a random offset and a slow random
//! wave. So the answers differ everywhere, and not only in a few values. The wave is kept so low that
//! it bends less than the reference does.

use std::f64::consts::PI;

use fastrand::Rng;

use super::domains::{Domains, Interval};
use super::options::Likeness;

#[derive(Clone)]
pub struct Near {
    pub reference: Vec<i64>,
    /// How far a guide may stray at each place.
    room: Vec<f64>,
    /// The [`roughness`] of the reference.
    pub roughness: f64,
    likeness: Likeness,
}

/// The mean absolute second difference.
pub fn roughness(series: &[i64]) -> f64 {
    let bends = series.windows(3).map(|x| (x[0] - 2 * x[1] + x[2]).abs() as f64);
    bends.sum::<f64>() / series.len().saturating_sub(2).max(1) as f64
}

impl Near {
    pub fn new(reference: &[i64], band: Option<&[Interval]>, likeness: Likeness) -> Self {
        let room = match band {
            Some(band) => band.iter().map(|(least, most)| (most - least) as f64 / 2.0).collect(),
            None => {
                reference.iter().map(|x| (likeness.usual_room * x.abs() as f64).max(1.0)).collect()
            }
        };
        Self { reference: reference.to_vec(), room, roughness: roughness(reference), likeness }
    }

    /// The mean distance that a guide may stray.
    pub fn mean_room(&self) -> f64 {
        self.room.iter().sum::<f64>() / self.room.len() as f64
    }

    /// Whether `series` is about as smooth as the reference.
    pub fn is_smooth(&self, series: &[i64]) -> bool {
        // Rounding to integers alone bends a straight line a little.
        roughness(series) <= (self.likeness.roughness * self.roughness).max(0.1)
    }

    /// A new guide. It lies within `domains`.
    pub fn guide(&self, domains: &Domains, random: &mut Rng) -> Vec<i64> {
        let Likeness { offset, wave, bend, .. } = self.likeness;
        let spacing = (self.reference.len() / 6).clamp(3, 12);
        let wave = wave.min(bend * self.roughness * spacing as f64 / self.mean_room().max(1.0));
        let phase = random.usize(..spacing);
        let mut draw = || 2.0 * random.f64() - 1.0;
        let offset = offset * draw();
        let knots = Vec::from_iter((0..self.reference.len() / spacing + 3).map(|_| wave * draw()));
        domains.nearest(|place, _| {
            let (knot, past) = ((place + phase) / spacing, (place + phase) % spacing);
            let blend = (1.0 - (PI * past as f64 / spacing as f64).cos()) / 2.0;
            let share = offset + knots[knot] + blend * (knots[knot + 1] - knots[knot]);
            self.reference[place] + (share * self.room[place]).round() as i64
        })
    }
}
