//! The `fgt` command.

fn main() -> std::process::ExitCode {
    fgt::run()
}
