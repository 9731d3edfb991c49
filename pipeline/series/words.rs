//! The words that tables use in some languages: for a gap, for on and off, for a summary, and for
//! months and weekdays.

use std::collections::HashMap;
use std::sync::LazyLock;

const MISSING: &str =
    "nan na n/a n.a. <na> null \\n none nil missing inf infinity #n/a #nv #name? ∞";

/// The words for 0 and 1.
pub const SWITCHES: &str = "false/true off/on no/yes n/y f/t falsch/wahr aus/an aus/ein nein/ja \
    faux/vrai non/oui falso/verdadero falso/vero onwaar/waar uit/aan nee/ja inactive/active";

const TOTALS: &str = "total totals subtotal sum all overall mean average avg annual ytd ø ⌀ σ ∑ \
    gesamt insgesamt summe mittel mittelwert schnitt durchschnitt totaux somme moyenne ensemble \
    totale totales suma soma somma media média promedio totaal gemiddelde totalt summa medel \
    gjennomsnitt gennemsnit yhteensä keskiarvo razem ogółem średnia celkem součet průměr toplam \
    összesen итого всего сумма среднее 合计 总计 合計 總計 小计 小計 平均 平均值 합계 평균";
const OTHER_STATISTICS: &str = "max maximum maxima máximo massimo highest  höchstwert spitze \
    min minimum minima mínimo minimo lowest tiefstwert median médiane mediana count anzahl std \
    stdev stddev deviation standardabweichung variance 最大 最大值 最小 最小值 максимум минимум";
/// A compound such as `Jahresmittel` ends with one of these.
const ENDINGS: [&str; 6] = ["summe", "mittel", "mittelwert", "schnitt", "total", "totaal"];

const MONTHS: &str = "january januar januari jänner janvier enero gennaio janeiro, \
    february februar februari février febrero febbraio fevereiro, \
    march märz mrz maart mrt mars marts marzo março, april avril abril aprile, \
    may mai mei maj mayo maggio maio, june juni juin junio giugno junho, \
    july juli juillet julio luglio julho, august augustus augusti août agosto, \
    september septembre septiembre settembre setembro, october oktober octobre octubre ottobre \
    outubro, november novembre noviembre novembro, \
    december dezember desember décembre diciembre dicembre dezembro";
const WEEKDAYS: &str = "monday montag maandag måndag mandag lundi lunes lunedì, \
    tuesday dienstag dinsdag tisdag tirsdag mardi martes martedì, \
    wednesday mittwoch woensdag onsdag mercredi miércoles mercoledì, \
    thursday donnerstag donderdag torsdag jeudi jueves giovedì, \
    friday freitag vrijdag fredag vendredi viernes venerdì, \
    saturday samstag zaterdag lördag lørdag samedi sábado sabato, \
    sunday sonntag zondag söndag søndag dimanche domingo domenica";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// A sum or a mean.
    Total,
    OtherStatistic,
    /// From 1.
    Month(u8),
    Weekday(u8),
}

/// A month may be cut to three letters, and a weekday to two. The first meaning of a word holds.
static MEANINGS: LazyLock<HashMap<&str, Meaning>> = LazyLock::new(|| {
    let whole = [
        (TOTALS, Meaning::Total, usize::MAX),
        (OTHER_STATISTICS, Meaning::OtherStatistic, usize::MAX),
    ];
    let months = MONTHS.split(',').zip(1..).map(|(words, n)| (words, Meaning::Month(n), 3));
    let weekdays = WEEKDAYS.split(',').zip(1..).map(|(words, n)| (words, Meaning::Weekday(n), 2));
    let mut meanings = HashMap::new();
    for (words, meaning, shortest) in whole.into_iter().chain(months).chain(weekdays) {
        for word in words.split_whitespace() {
            for end in word.char_indices().skip(shortest).map(|(end, _)| end).chain([word.len()]) {
                meanings.entry(&word[..end]).or_insert(meaning);
            }
        }
    }
    meanings
});

pub fn meaning(word: &str) -> Option<Meaning> {
    let word = Some(word).filter(|word| word.len() > 1)?.to_lowercase();
    let is_compound = || ENDINGS.iter().any(|ending| word.ends_with(ending));
    MEANINGS.get(word.as_str()).copied().or_else(|| is_compound().then_some(Meaning::Total))
}

/// What `label` calls its row, if it has a word for a summary, or is a quantile such as `50%`.
pub fn summary(label: &str) -> Option<Meaning> {
    let mut meanings =
        label.split(|c: char| !c.is_alphabetic() && !"⌀∑".contains(c)).flat_map(meaning);
    let found =
        meanings.find(|meaning| matches!(meaning, Meaning::Total | Meaning::OtherStatistic));
    found.or(label.ends_with('%').then_some(Meaning::OtherStatistic))
}

/// Whether `text` is empty, or one of the ways in which programs write that there is no value.
pub fn is_missing(text: &str) -> bool {
    let word = text.trim_start_matches(['-', '+', '−']);
    word.chars().all(|c| "-–—?.…:".contains(c))
        || MISSING.split(' ').any(|known| known.eq_ignore_ascii_case(word))
        || (word.starts_with('#') && word.ends_with('!'))
}

/// Whether `text` starts with a sign, or has a colon after a word, as a note does.
pub fn is_marked_as_note(text: &str) -> bool {
    let has_heading =
        text.split_once(':').is_some_and(|(head, _)| head.ends_with(char::is_alphabetic));
    (has_heading || text.starts_with(['#', '*', '(', '©', '†', '/'])) && !is_missing(text)
}

/// Whether `text` reads like a note: it is marked as one, or has several words.
pub fn is_prose(text: &str) -> bool {
    let has_word = text.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    has_word && (is_marked_as_note(text) || text.split_whitespace().count() >= 3)
}

/// Whether two names differ only in letter case, spaces, underscores and quotes.
pub fn same_name(a: &str, b: &str) -> bool {
    let is_ignored = |c: char| c.is_whitespace() || c == '_' || c == '"';
    a.to_lowercase().replace(is_ignored, "") == b.to_lowercase().replace(is_ignored, "")
}

/// Whether `wanted` is `name`, or the end of that if it is a path such as `out.hourly.v`.
pub fn names_path(wanted: &str, name: &str) -> bool {
    let mut ends = name.match_indices('.').map(|(dot, _)| &name[dot + 1..]).chain([name]);
    ends.any(|end| same_name(end, wanted))
}
