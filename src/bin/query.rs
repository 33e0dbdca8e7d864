//! The `query` command.

#[global_allocator]
static ALLOCATOR: cardinal::command::Allocator = cardinal::command::Allocator;

fn main() -> std::process::ExitCode {
    cardinal::command::query(std::env::args_os().collect()).into()
}
