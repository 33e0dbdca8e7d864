//! The solver against the definitions, on seeded random programs and on chosen ones.

mod count;
mod cubes;
mod generate;
mod large;
mod loops;
mod modes;
mod optimise;
mod oracle;
mod propagators;
mod run;
mod scout;
mod specialists;
mod strategies;
