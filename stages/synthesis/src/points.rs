//! The feasible points of a few constraints at one length, with the holes among them, for people to
//! look at.

use tsinv_model::internal::{
    Budget, Constraint, DefinitionError, Domain, Joint, Limit, ShortPoints, Vector,
    WeightedAutomaton,
};

use crate::cone::faces;
use crate::enumerate::Enumeration;
use crate::hull::Hull;

/// The most integer points in the box around a hull whose holes are listed.
pub const MAX_HULL_POINTS: i64 = 20_000_000;
/// The most steps for the points of an extreme, which is some seconds.
const MAX_STEPS: u64 = 400_000_000;

/// The results of three constraints on one series.
type Triple = [i64; 3];

/// The points that `constraints`, one to three of them, have on the series of this `length`, sorted.
pub fn feasible_points(
    constraints: &[&Constraint],
    length: usize,
) -> Result<Vec<Vector>, DefinitionError> {
    let quickest = match constraints.iter().all(|constraint| constraint.is_exact()) {
        true => along_paths(constraints, length),
        false => ShortPoints::of(constraints, length, &mut Budget::new(MAX_STEPS))
            .map(|points| points.at(length).to_vec()),
    };
    // Both keep sets of bits, which results that are few but large do not fit.
    match quickest {
        Err(DefinitionError::TooLarge(Limit::Memory(_))) if constraints.len() <= 2 => {
            let points = ShortPoints::of_large(constraints, length, &mut Budget::new(MAX_STEPS))?;
            Ok(points.at(length).to_vec())
        }
        found => found,
    }
}

fn along_paths(constraints: &[&Constraint], length: usize) -> Result<Vec<Vector>, DefinitionError> {
    let (joint, domain) = (Joint::<Vector>::of(constraints)?, Domain::of(constraints));
    let natural = domain.to_natural().automaton(joint.automaton()).reduced()?;
    let table = Enumeration::new(&natural, constraints.len(), length, length)?;
    Ok(table.points(length).map(|point| domain.to_true().point(&point)).collect())
}

/// The least and the greatest value of each result of `points`, or `None` if that
/// box has more than [`MAX_HULL_POINTS`].
fn small_box<const N: usize>(points: &[[i64; N]]) -> Option<[[i64; 2]; N]> {
    let ends = std::array::from_fn(|axis| {
        let values = || points.iter().map(|point| point[axis]);
        [values().min().unwrap_or(0), values().max().unwrap_or(0)]
    });
    let size = ends.iter().try_fold(1, |size, [low, high]| (high - low + 1).checked_mul(size))?;
    (size <= MAX_HULL_POINTS).then_some(ends)
}

/// The hull of the sorted `points` of a pair, unless they lie too far apart to list its holes.
pub fn plane_hull(points: &[Vector]) -> Option<Hull> {
    let feasible = Vec::from_iter(points.iter().map(|point| [point[1], point[2]]));
    small_box(&feasible).map(|_| Hull::new(feasible))
}

/// The feasible points of a triple at one length, with their convex hull and its holes. Each list is
/// sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solid {
    /// The feasible points.
    pub feasible: Vec<Triple>,
    /// The corners of the hull.
    pub corners: Vec<Triple>,
    /// The infeasible integer points of the hull.
    pub holes: Vec<Triple>,
}

impl Solid {
    /// The hull of the sorted `points`, unless they lie too far apart to list its holes.
    pub fn new(points: &[Vector]) -> Option<Self> {
        let feasible = Vec::from_iter(points.iter().map(|point| [point[1], point[2], point[3]]));
        let Some(&origin) = feasible.first() else { return Some(Self::default()) };
        let [across, up, deep] = small_box(&feasible)?.map(|[low, high]| low..=high);
        let ray =
            |[x, y, z]: Triple| Vector::new(&[1, x - origin[0], y - origin[1], z - origin[2]]);

        // A corner of the solid is one of its slice too.
        let slices = feasible.chunk_by(|a, b| a[0] == b[0]);
        let outlines = slices.flat_map(|slice| {
            let flat = Hull::new(slice.iter().map(|&[_, y, z]| [y, z]).collect());
            flat.corners.into_iter().map(|[y, z]| [slice[0][0], y, z])
        });
        let mut candidates: Vec<Triple> = outlines.collect();
        candidates.sort_unstable();
        let faces = faces_around(&Vec::from_iter(candidates.iter().copied().map(ray))).ok()?;

        // A point is a corner if no other lies on all the faces that it does.
        let is_corner = |&point: &Triple| {
            let touched = Vec::from_iter(faces.iter().filter(|face| face.dot(ray(point)) == 0));
            let is_on_all = |other: Triple| touched.iter().all(|face| face.dot(ray(other)) == 0);
            !candidates.iter().any(|&other| other != point && is_on_all(other))
        };
        let corners = candidates.iter().copied().filter(is_corner).collect();

        let columns = across.flat_map(|x| up.clone().map(move |y| [x, y]));
        let mut holes = Vec::new();
        for point in columns.flat_map(|[x, y]| deep.clone().map(move |z| [x, y, z])) {
            let is_inside = faces.iter().all(|face| face.dot(ray(point)) >= 0);
            if is_inside && feasible.binary_search(&point).is_err() {
                holes.push(point);
            }
        }
        Some(Self { feasible, corners, holes })
    }

    /// The values that the third result has in its hull, each with the plane of the first two there.
    /// A hole of the solid may lie outside the hull of its plane.
    pub fn slices(&self) -> Vec<(i64, Hull)> {
        let mut depths = Vec::from_iter(self.feasible.iter().chain(&self.holes).map(|p| p[2]));
        depths.sort_unstable();
        depths.dedup();
        let slice = |depth: i64| {
            let flat = |all: &[Triple]| {
                all.iter().filter(|point| point[2] == depth).map(|&[x, y, _]| [x, y]).collect()
            };
            (depth, Hull { holes: flat(&self.holes), ..Hull::new(flat(&self.feasible)) })
        };
        depths.into_iter().map(slice).collect()
    }
}

/// The faces of the cone of `rays`: that of an automaton with one state, whose loops they are.
fn faces_around(rays: &[Vector]) -> Result<Vec<Vector>, Limit> {
    let loops = WeightedAutomaton::build([((), Vector::ZERO)], |(), arcs| {
        arcs.extend(rays.iter().map(|&ray| (0, (), ray)));
        Ok(Some(Vector::ZERO))
    })?;
    faces(&loops, 3, &mut Budget::new(MAX_STEPS))
}
