//! The `bchgen` command.

fn main() -> std::process::ExitCode {
    bchgen::run(std::env::args_os())
}
