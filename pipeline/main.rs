//! The `tsinv` command.

fn main() -> std::process::ExitCode {
    tsinv::command_line(std::env::args_os())
}
