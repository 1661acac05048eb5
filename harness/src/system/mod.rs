//! What we ask of the operating system: Ctrl-C, free memory, and the words of a shell.

pub mod interrupt;
pub mod memory;
pub mod shell;
