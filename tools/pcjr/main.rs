//! The `pcjr` command.

fn main() -> std::process::ExitCode {
    pcjr::main()
}
