//! Seeded tables that end with a summary, or with a row that only looks like one.

use fastrand::Rng;

use crate::read;

const PLACES: [&str; 9] =
    ["North", "South", "East", "West", "Lund", "Bergen", "Isle of Man", "Maxwell", "Somerset"];
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// The label of the row at an index, in some ways that labels are written.
const LABELS: [fn(usize) -> String; 15] = [
    |i| PLACES[i].into(),
    |i| format!("Room {}", [4, 9, 2, 7, 1, 8, 3, 6, 5][i]),
    |i| format!("2024-01-{:02}", i + 1),
    |i| format!("2024-01-{:02}", [1, 2, 3, 5, 8, 9, 15, 16, 30][i]),
    |i| format!("{:02}/01/2024", i + 1),
    |i| format!("{:02}:00", (i + 20) % 24),
    |i| ((i + 20) % 24).to_string(),
    |i| (2015 + i).to_string(),
    |i| format!("{}{}", 2018 + i, if i > 3 { "E" } else { "" }),
    |i| format!("Q{} {}", (i + 1) % 4 + 1, 2023 + (i + 1) / 4),
    |i| format!("Week {}", (i + 48) % 52 + 1),
    |i| MONTHS[(i + 8) % 12].into(),
    |i| format!("{} {}", MONTHS[(i + 8) % 12], 2023 + (i + 8) / 12),
    |i| ["Mon", "Tue", "Wed", "Thu", "Fri"][i % 5].into(),
    |i| char::from(b'A' + i as u8).into(),
];

/// Some words for a statistic, and the statistic.
type Statistic = (&'static [&'static str], fn(&[i64]) -> i64);

const STATISTICS: [Statistic; 4] = [
    (&["Total", "SUM", "Summe", "Grand total", "Totaal", "合计", ""], |all| all.iter().sum()),
    (&["Mean", "Average", "Mittelwert", "Moyenne", "Ø", ""], |all| {
        all.iter().sum::<i64>() / all.len() as i64
    }),
    (&["Max", "Maximum", "Highest", ""], |all| *all.iter().max().unwrap()),
    (&["Min.", "Minimum", "Lowest", ""], |all| *all.iter().min().unwrap()),
];

#[test]
fn a_table_loses_its_summary_and_no_other_row() {
    let mut random = Rng::with_seed(20);
    for _ in 0..3000 {
        let (label, (words, statistic)) =
            (random.choice(LABELS).unwrap(), random.choice(STATISTICS).unwrap());
        let (length, greatest) = (random.usize(3..9), random.choice([1, 9, 500]).unwrap());
        // Multiples of the length have a whole mean.
        let mut values: Vec<i64> =
            (0..length).map(|_| random.i64(0..=greatest) * length as i64).collect();
        let between = random.choice([",", ";", "\t"]).unwrap();
        let row = |label: &str, value: i64| format!("{label}{between}{value}\n");
        let body: String =
            values.iter().enumerate().map(|(i, &value)| row(&label(i), value)).collect();
        let is_summary = random.bool();
        let name =
            if is_summary { random.choice(words).unwrap().to_string() } else { label(length) };
        let text = format!("name{between}load\n{body}{}", row(&name, statistic(&values)));
        if !is_summary {
            values.push(statistic(&values));
        }
        let (found, notes) = read(&text, "column=load").unwrap_or_else(|e| panic!("{text}{e:#}"));
        assert_eq!(found, Vec::from_iter(values.iter().map(i64::to_string)).join(" "), "{text}");
        assert_eq!(notes.contains("Left out"), is_summary, "{text}{notes}");
    }
}
