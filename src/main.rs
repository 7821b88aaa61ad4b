//! The `symrs` command.

mod cli;

fn main() {
    cli::main()
}
