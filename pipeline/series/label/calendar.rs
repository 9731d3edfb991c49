//! The names of months and weekdays in some languages, whole or cut short.

use std::collections::HashMap;
use std::sync::LazyLock;

const MONTHS: [&str; 12] = [
    "january januar januari jänner janvier enero gennaio janeiro",
    "february februar februari février febrero febbraio fevereiro",
    "march märz mrz maart mrt mars marts marzo março",
    "april avril abril aprile",
    "may mai mei maj mayo maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august augustus augusti août agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember desember décembre diciembre dicembre dezembro",
];

const WEEKDAYS: [&str; 7] = [
    "monday montag maandag måndag mandag lundi lunes lunedì",
    "tuesday dienstag dinsdag tisdag tirsdag mardi martes martedì",
    "wednesday mittwoch woensdag onsdag mercredi miércoles mercoledì",
    "thursday donnerstag donderdag torsdag jeudi jueves giovedì",
    "friday freitag vrijdag fredag vendredi viernes venerdì",
    "saturday samstag zaterdag lördag lørdag samedi sábado sabato",
    "sunday sonntag zondag söndag søndag dimanche domingo domenica",
];

/// The fewest letters that a name is cut to.
const SHORTEST_MONTH: usize = 3;
const SHORTEST_WEEKDAY: usize = 2;

#[derive(Clone, Copy, Debug)]
pub enum Name {
    /// From 1.
    Month(u8),
    Weekday(u8),
}

/// Every start of a name. One that several share goes to the first of them.
static NAMES: LazyLock<HashMap<&str, Name>> = LazyLock::new(|| {
    let months = (1..).map(|month| (Name::Month(month), SHORTEST_MONTH)).zip(MONTHS);
    let weekdays = (1..).map(|day| (Name::Weekday(day), SHORTEST_WEEKDAY)).zip(WEEKDAYS);
    let mut names = HashMap::new();
    for ((name, shortest), spellings) in months.chain(weekdays) {
        for spelling in spellings.split(' ') {
            for (place, letter) in spelling.char_indices().skip(shortest - 1) {
                names.entry(&spelling[..place + letter.len_utf8()]).or_insert(name);
            }
        }
    }
    names
});

pub fn find(word: &str) -> Option<Name> {
    if word.len() < SHORTEST_WEEKDAY {
        return None;
    }
    NAMES.get(word.to_lowercase().as_str()).copied()
}
