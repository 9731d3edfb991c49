//! Every formula that `explain` and `generate` print is true of all series that its constraints
//! accept, with random own automata, some of which reject series.

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Scratch, tsinv};
use crate::truth::{is_true, read};

const LETTERS: [&str; 3] = ["<", "=", ">"];
const NAMES: [&str; 3] = ["a", "b", "c"];
const LONGEST: u32 = 7;

/// For each state and letter, the next state and what is added, unless the series is rejected.
struct Automaton(Vec<[Option<(usize, i64)>; 3]>);

impl Automaton {
    fn random(random: &mut Rng) -> Self {
        let (states, rejects) = (random.usize(1..=2), random.bool());
        let mut transition = |letter: &str| {
            let is_missing = rejects && letter != "=" && random.u8(..3) == 0;
            (!is_missing).then(|| (random.usize(..states), random.i64(0..=2)))
        };
        Self((0..states).map(|_| LETTERS.map(&mut transition)).collect())
    }

    fn toml(&self, name: &str) -> String {
        let states = Vec::from_iter((0..self.0.len()).map(|state| format!("s{state}")));
        let mut text = format!("[[automaton]]\nname = \"{name}\"\nstates = {states:?}\n");
        text += "registers = { R = 0 }\ntransitions = [\n";
        for (from, transitions) in self.0.iter().enumerate() {
            for (on, transition) in LETTERS.iter().zip(transitions) {
                let Some((to, gain)) = transition else { continue };
                let update = format!("update = {{ R = \"R + {gain}\" }}");
                text += &format!(
                    "{{ from = \"s{from}\", on = \"{on}\", to = \"s{to}\", {update} }},\n"
                );
            }
        }
        text + "]\n"
    }

    fn result(&self, word: &[usize]) -> Option<i64> {
        let step = |(state, sum): (usize, i64), &letter: &usize| {
            self.0[state][letter].map(|(to, gain)| (to, sum + gain))
        };
        word.iter().try_fold((0, 0), step).map(|(_, sum)| sum)
    }
}

/// The points (n, R1, ...) of all short series that the automata with these `names` accept.
fn points(automata: &[Automaton], names: &[String]) -> Vec<Vec<i64>> {
    let named = |name: &String| &automata[NAMES.iter().position(|known| known == name).unwrap()];
    let mut points = Vec::new();
    for letters in 0..LONGEST {
        for code in 0..3_usize.pow(letters) {
            let word = Vec::from_iter((0..letters).map(|place| code / 3_usize.pow(place) % 3));
            let results = names.iter().map(|name| named(name).result(&word));
            let length = Some(i64::from(letters) + 1);
            points.extend([length].into_iter().chain(results).collect::<Option<Vec<i64>>>());
        }
    }
    points
}

/// Holds the formula of `answer` against brute force, and against the `targets` that it refuses.
fn check(answer: &Value, automata: &[Automaton], length: i64, targets: &[i64]) {
    let (formula, names): (String, Vec<String>) =
        (read(&answer["formula"]), read(&answer["constraints"]));
    for point in points(automata, &names) {
        assert!(is_true(&formula, &point), "{answer} is false at {point:?}");
    }
    let target = |name: &String| targets[NAMES.iter().position(|known| known == name).unwrap()];
    let asked = Vec::from_iter([length].into_iter().chain(names.iter().map(target)));
    assert!(!is_true(&formula, &asked), "{answer} admits {asked:?}");
}

#[test]
fn printed_formulas_hold_of_all_series_that_their_constraints_accept() {
    let (scratch, mut random, mut formulas) = (Scratch::new(), Rng::with_seed(20), 0);
    for _ in 0..30 {
        let automata = NAMES.map(|_| Automaton::random(&mut random));
        let config: String = automata.iter().zip(NAMES).map(|(a, name)| a.toml(name)).collect();
        let config = format!("--config={}", scratch.write("own.toml", config).display());
        let length = random.i64(2..=LONGEST.into());
        let targets = Vec::from_iter((0..random.usize(2..=3)).map(|_| random.i64(-1..=length)));
        let names = NAMES[..targets.len()].iter().map(ToString::to_string).collect::<Vec<_>>();
        let is_possible = points(&automata, &names).contains(&[&[length], &targets[..]].concat());
        for command in ["explain", "generate"] {
            let mut line = vec![command.into(), config.clone(), format!("--length={length}")];
            line.extend(names.iter().zip(&targets).map(|(name, value)| format!("{name}={value}")));
            line.push("--json".into());
            let answer = tsinv(line).exits(i32::from(!is_possible)).json();
            if answer["formula"].is_string() {
                check(&answer, &automata, length, &targets);
                formulas += 1;
            }
        }
    }
    assert!(formulas >= 30, "only {formulas} formulas were printed");
}
