//! Text and formulas as LaTeX. What is written here needs no package, and is ASCII wherever LaTeX
//! has a command for a character.

/// The commands for the symbols of the mathematical notation.
const SYMBOLS: [(char, &str); 13] = [
    ('≤', r"\leq"),
    ('≥', r"\geq"),
    ('≠', r"\neq"),
    ('−', "-"),
    ('·', r"\cdot"),
    ('×', r"\times"),
    ('∧', r"\land"),
    ('∨', r"\lor"),
    ('⇒', r"\Rightarrow"),
    ('⌊', r"\lfloor"),
    ('⌋', r"\rfloor"),
    ('∈', r"\in"),
    ('ε', r"\varepsilon"),
];

fn symbol(character: char) -> Option<&'static str> {
    SYMBOLS.iter().find(|(symbol, _)| *symbol == character).map(|&(_, command)| command)
}

/// Any `text`, such that LaTeX prints it as it is and runs none of it.
pub fn text(text: &str) -> String {
    let escape = |character: char| match (character, symbol(character)) {
        (_, Some(command)) => format!("${command}$"),
        ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => format!(r"\{character}"),
        ('\\', _) => r"\textbackslash{}".into(),
        ('^', _) => r"\textasciicircum{}".into(),
        ('~', _) => r"\textasciitilde{}".into(),
        ('<', _) => r"\textless{}".into(),
        ('>', _) => r"\textgreater{}".into(),
        ('|', _) => r"\textbar{}".into(),
        _ if character.is_control() => " ".into(),
        _ => character.into(),
    };
    text.chars().map(escape).collect()
}

/// The name of a constraint, for use in a formula.
pub fn name(name: &str) -> String {
    format!(r"\mathit{{{}}}", text(name))
}

/// A `formula` in the mathematical notation as the inside of `$…$`, with `names` for R1, R2 and so
/// on. So `R2 = n − 2  ⇒  R1 even` with `a` and `b` is `b = n - 2 \Rightarrow a \mbox{ even}`.
pub fn math(formula: &str, names: &[impl AsRef<str>]) -> String {
    let is_of_word = |character: char| character.is_ascii_alphanumeric();
    let characters: Vec<char> = formula.chars().collect();
    let token = |token: &[char]| match token {
        &[other] if !is_of_word(other) => sign(other),
        _ => word(&String::from_iter(token), names),
    };
    let spaced: String =
        characters.chunk_by(|&a, &b| is_of_word(a) && is_of_word(b)).map(token).collect();
    spaced.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The formula that [`math`] wrote, with the names in it.
pub fn plain(math: &str) -> String {
    let words = [(r"\mathit{", " "), (r"\mbox{", " "), ("}", " "), (r"\_", "_"), (r"\bmod", "mod")];
    let text = words.iter().fold(math.to_string(), |text, (from, to)| text.replace(from, to));
    let by_symbol =
        |text: String, (symbol, command): &(char, &str)| text.replace(command, &symbol.to_string());
    SYMBOLS.iter().fold(text, by_symbol).split_whitespace().collect::<Vec<_>>().join(" ")
}

fn sign(character: char) -> String {
    match (character, symbol(character)) {
        ('{' | '}', _) => format!(r"\{character}"),
        ('²', _) => "^2".into(),
        (_, Some(command)) if command.starts_with('\\') => format!(" {command} "),
        (_, Some(plain)) => plain.into(),
        (_, None) => character.into(),
    }
}

fn word(word: &str, names: &[impl AsRef<str>]) -> String {
    let place = word.strip_prefix('R').and_then(|number| number.parse::<usize>().ok());
    match (word, place.and_then(|place| names.get(place.checked_sub(1)?))) {
        (_, Some(name)) => name.as_ref().into(),
        ("mod", _) => r"\bmod".into(),
        ("min" | "max", _) => format!(r"\{word}"),
        ("even" | "odd" | "before", _) => format!(r"\mbox{{ {word}}}"),
        _ if word == "n" || word.starts_with(|c: char| c.is_ascii_digit()) => word.into(),
        _ => format!(r"\mbox{{ {word} }}"),
    }
}
