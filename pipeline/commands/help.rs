//! The list of commands in `tsinv --help`, grouped by what a user wants to do.

use clap::Command;

/// Each heading with its commands. The last also takes any that is not listed.
const GROUPS: [(&str, &[&str]); 6] = [
    ("Commands", &["run", "show"]),
    ("To ask about constraints", &["list", "prove", "explain", "points", "automaton"]),
    ("To measure or make series", &["eval", "generate"]),
    ("To write a model for a solver", &["model", "minizinc"]),
    (
        "To check, join or share databases",
        &["status", "verify", "diff", "merge", "export", "atlas"],
    ),
    ("To set up and learn more", &[]),
];

/// `cli` with its commands under the headings.
pub fn grouped(mut cli: Command) -> Command {
    cli.build();
    let place = |command: &Command| {
        let within = |(group, (_, names)): (usize, &(&str, &[&str]))| {
            Some((group, names.iter().position(|name| *name == command.get_name())?))
        };
        GROUPS.iter().enumerate().find_map(within).unwrap_or((GROUPS.len() - 1, 0))
    };
    let mut commands = Vec::from_iter(cli.get_subcommands());
    commands.sort_by_key(|command| place(command));
    let width = commands.iter().map(|command| command.get_name().len()).max().unwrap_or(0);
    let (header, literal) = (cli.get_styles().get_header(), cli.get_styles().get_literal());
    let mut template = String::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for group in commands.chunk_by(|a, b| place(a).0 == place(b).0) {
        template += &format!("\n{header}{}:{header:#}\n", GROUPS[place(group[0]).0].0);
        for command in group {
            let (name, about) = (command.get_name(), command.get_about().cloned());
            template +=
                &format!("  {literal}{name:width$}{literal:#}  {}\n", about.unwrap_or_default());
        }
    }
    template += &format!("\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    cli.help_template(template)
}
