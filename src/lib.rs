//! An answer set programming toolchain.
