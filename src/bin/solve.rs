//! The `solve` command.

#[global_allocator]
static ALLOCATOR: cardinal::command::Allocator = cardinal::command::Allocator;

fn main() -> std::process::ExitCode {
    cardinal::command::solve(std::env::args_os().collect()).into()
}
