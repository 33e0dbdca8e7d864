//! A ground program, ready to be searched.

use crate::{Error, Search, SearchOptions};
use cardinal_formats::{Diagnostic, InputFormat, Literal, OutputKind, Program, ReadSummary};
use cardinal_solver::Propagator;
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

/// A ground program with the names of its atoms, as a [`Loader`](crate::Loader) makes it.
///
/// Clones and searches share the program.
#[derive(Clone, Debug)]
pub struct Theory {
    pub(crate) ground: Arc<Ground>,
    warnings: Vec<Diagnostic>,
}

/// A program, and what is known of the input that it came from.
#[derive(Debug)]
pub(crate) struct Ground {
    pub program: Program,
    pub format: InputFormat,
    pub summary: ReadSummary,
    /// The positions of the outputs that name atoms, by their text. Built on first use.
    names: OnceLock<(DefaultHashBuilder, HashTable<u32>)>,
}

impl Theory {
    pub(crate) fn new(ground: Ground, warnings: Vec<Diagnostic>) -> Self {
        let ground = Arc::new(ground);
        Self { ground, warnings }
    }

    /// What the grounder found suspect in the sources.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Whether the source had an ASP-Core-2 query. Only its instances are shown then, and
    /// [`Mode::Cautious`](crate::Mode::Cautious) finds the answer.
    pub fn has_query(&self) -> bool {
        self.ground.summary.has_query
    }

    /// Prepares a search. Models are found as they are asked for.
    pub fn search(&self, options: SearchOptions) -> Result<Search, Error> {
        self.search_with(options, Vec::new())
    }

    /// Prepares a search in which propagators take part.
    pub fn search_with(
        &self,
        options: SearchOptions,
        propagators: Vec<Box<dyn Propagator>>,
    ) -> Result<Search, Error> {
        Search::new(self.ground.clone(), options, propagators)
    }
}

impl Ground {
    pub fn new(program: Program, format: InputFormat, summary: ReadSummary) -> Self {
        Self {
            program,
            format,
            summary,
            names: OnceLock::new(),
        }
    }

    /// When the atom of this name is true: no literal for a fact, and otherwise one. An atom that
    /// the program does not have is false.
    pub fn condition_of(&self, name: &str) -> Option<&[Literal]> {
        let outputs = self.program.outputs();
        let text = |&position: &u32| outputs.get(position as usize).text;
        let (hasher, table) = self.names.get_or_init(|| {
            let (hasher, mut table) = (DefaultHashBuilder::default(), HashTable::new());
            let hash = |position: &u32| hasher.hash_one(text(position));
            for (position, output) in (0..).zip(outputs.iter()) {
                if output.kind != OutputKind::ShownTerm {
                    table.insert_unique(hash(&position), position, hash);
                }
            }
            (hasher, table)
        });
        let position = table.find(hasher.hash_one(name), |position| text(position) == name)?;
        Some(outputs.get(*position as usize).condition)
    }
}
