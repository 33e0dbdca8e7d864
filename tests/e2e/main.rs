//! The commands and the public library, as users meet them. One module a topic.

mod count;
mod cubes;
mod examples;
mod explain;
mod lazy;
mod lazy_random;
mod library;
mod manual;
mod plugin_faults;
mod plugins;
mod psgrnd;
mod query;
mod sandbox;
mod saved_files;
mod solve;
mod stat_file;
mod stopping;
mod strategies;
