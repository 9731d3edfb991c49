//! Bringing constraints to one alphabet.
//!
//! On values, an automaton of comparisons must remember the last one, which multiplies its arcs by
//! the square of their number. So the constraints on comparisons are multiplied first, while they
//! are small, and only their product is made to read values.

use tsinv_model::internal::{
    Constraint, Dfa, Letter, Limit, Signature, StateId, Vector, WeightedAutomaton, letter_of,
};

use super::{Joint, Rows, label_of};

impl Joint {
    /// The automaton of `constraints` with no rule applied, over a `signature` that suits them all.
    pub(crate) fn unrestricted(
        constraints: &[&Constraint],
        signature: &Signature,
    ) -> Result<Self, Limit> {
        let compares = |&place: &usize| constraints[place].unrestricted().0.arity > signature.arity;
        let (comparing, direct): (Vec<usize>, Vec<usize>) =
            (0..constraints.len()).partition(compares);

        let mut joint = Self::of_nothing(signature)?;
        if !comparing.is_empty() {
            let comparisons = Self::of_nothing(&Signature::comparisons())?;
            let product = comparisons.times_all(comparing.iter().map(|&i| constraints[i]))?;
            joint = product.remembering(signature)?;
        }
        joint = joint.times_all(direct.iter().map(|&i| constraints[i]))?;

        let places = [comparing, direct].concat();
        for row in &mut joint.rows {
            for (&place, weight) in places.iter().zip(row.clone()) {
                row[place] = weight;
            }
        }
        Ok(joint)
    }

    /// The automaton that accepts every word and has no result.
    fn of_nothing(signature: &Signature) -> Result<Self, Limit> {
        let everything = Dfa::build(signature.alphabet.len(), (), |(), _| Ok(()), |()| true)?;
        Self::of_words(&everything, signature)
    }

    /// The automaton that accepts these `words` and has no result.
    pub(crate) fn of_words(words: &Dfa, signature: &Signature) -> Result<Self, Limit> {
        let nothing = label_of(0);
        let graph = WeightedAutomaton::build([(0, nothing)], |state, arcs| {
            for letter in (0..words.letters()).map(|letter| letter as Letter) {
                arcs.extend(words.next(state, letter).map(|to| (letter, to, nothing)));
            }
            Ok(words.accepting(state).then_some(nothing))
        })?;
        Ok(Self { signature: signature.clone(), results: 0, graph, rows: vec![Vec::new()] })
    }

    /// The automaton of one constraint. Arcs whose letter is not in `signature` are dropped.
    pub(super) fn of_one(constraint: &Constraint, signature: &Signature) -> Result<Self, Limit> {
        let (own, automaton) = constraint.unrestricted();
        let images = images(own, signature);
        let mut rows = Rows::default();
        let mut label = |weight: Vector| rows.label(&[weight[1]]);
        let initial: Vec<_> = automaton.initial().iter().map(|&(q, w)| (q, label(w))).collect();
        let graph = WeightedAutomaton::build(initial, |state, arcs| {
            for arc in automaton.leaving(state) {
                if let Some(letter) = images[usize::from(arc.letter)] {
                    arcs.push((letter, arc.to, label(arc.weight)));
                }
            }
            arcs.sort_by_key(|arc| arc.0);
            Ok(automaton.accepting(state).map(&mut label))
        })?;
        Ok(Self { signature: signature.clone(), results: 1, graph, rows: rows.rows })
    }

    /// This automaton of comparisons, made to read the `values` by keeping the last.
    fn remembering(mut self, values: &Signature) -> Result<Self, Limit> {
        let nothing = label_of(self.rows.len());
        self.rows.push(vec![0; self.results]);
        let initial = self.graph.initial().iter().map(|&(state, label)| ((state, None), label));
        let graph =
            WeightedAutomaton::build(initial, |(state, last): (StateId, Option<Letter>), arcs| {
                for value in 0..values.alphabet.len() as Letter {
                    let Some(last) = last else {
                        arcs.push((value, (state, Some(value)), nothing));
                        continue;
                    };
                    let letter = letter_of(last.cmp(&value));
                    let reading = self.graph.leaving(state).iter().filter(|a| a.letter == letter);
                    arcs.extend(reading.map(|arc| (value, (arc.to, Some(value)), arc.weight)));
                }
                Ok(self.graph.accepting(state).filter(|_| last.is_some()))
            })?;
        Ok(Self { signature: values.clone(), graph, ..self })
    }
}

/// For each of a constraint's `own` letters, the letter of `common` that means the same.
fn images(own: &Signature, common: &Signature) -> Vec<Option<Letter>> {
    fn places<T: PartialEq>(own: &[T], common: &[T]) -> Vec<Option<Letter>> {
        let place = |letter| common.iter().position(|other| other == letter);
        own.iter().map(|letter| place(letter).map(|place| place as Letter)).collect()
    }
    match own.values().zip(common.values()) {
        Some((own, common)) => places(&own, &common),
        None => places(&own.alphabet, &common.alphabet),
    }
}
