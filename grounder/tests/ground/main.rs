//! The grounder against the definitions, on seeded random programs and on chosen ones.

mod joins;
mod language;
mod limits;
mod messages;
mod psplus;
mod random;
mod random_asp;
mod random_psplus;
mod run;
