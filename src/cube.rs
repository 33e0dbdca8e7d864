//! Parts of a theory: assumptions written into the program, and the cubes that divide its models.

use crate::loader::Opened;
use crate::theory::Ground;
use crate::{Error, Theory};
use cardinal_formats::{
    Atom, Control, ExternalValue, Input, InputFormat, Literal, OutputFormat, Sink, Statement,
    StopReason, Writer,
};
use cardinal_solver::Config;
use hashbrown::HashSet;
use std::io;

impl Ground {
    /// The literal that the input writes as this number. Source has the grounder's numbers.
    pub fn numbered(&self, number: i64) -> Option<Literal> {
        let written = Literal::from_signed(number)?.atom();
        let atom = match self.format {
            InputFormat::Source => (written.number() <= self.program.max_atom()).then_some(written),
            _ => self.summary.numbering.atom(written.number()),
        }?;
        Some(match number > 0 {
            true => atom.positive(),
            false => atom.negative(),
        })
    }

    fn number_of(&self, atom: Atom) -> Option<u32> {
        match self.format {
            InputFormat::Source => Some(atom.number()),
            _ => self.summary.numbering.original(atom),
        }
    }

    /// Keeps only the models in which the named atoms have these values, and the literals hold.
    /// An assumption on an external atom overrides its value.
    pub fn assume(
        &mut self,
        named: &[(String, bool)],
        mut literals: Vec<Literal>,
    ) -> io::Result<()> {
        let mut is_refuted = false;
        for (name, value) in named {
            match self.condition_of(name) {
                Some(&[atom]) => literals.push(if *value { atom } else { !atom }),
                fact => is_refuted |= fact.is_some() != *value,
            }
        }
        if is_refuted {
            self.program.add(Statement::Clause(&[]))?;
        }
        let mut externals = HashSet::new();
        for statement in self.program.statements() {
            if let Statement::External { atom, value } = statement {
                _ = match value {
                    ExternalValue::Release => externals.remove(&atom),
                    _ => externals.insert(atom),
                };
            }
        }
        let atoms = literals.iter().map(|literal| literal.atom());
        for atom in atoms.filter(|atom| externals.contains(atom)) {
            let value = ExternalValue::Free;
            self.program.add(Statement::External { atom, value })?;
        }
        self.program.add(Statement::Assume(&literals))
    }

    /// At most `wanted` disjoint cubes that cover the models, as [`Ground::numbered`] reads them.
    pub fn cubes(&self, wanted: usize, config: &Config) -> Result<Vec<Vec<i64>>, Error> {
        let has_number = |atom| self.number_of(atom).is_some();
        let Some(cubes) = cardinal_solver::cubes(&self.program, config, wanted, has_number)? else {
            let reason = config.control.stopped().unwrap_or(StopReason::Interrupt);
            return Err(Error::Stopped(reason, None));
        };
        let number = |literal: Literal| {
            let number = i64::from(self.number_of(literal.atom())?);
            Some(number * i64::from(literal.signed().signum()))
        };
        let numbers = |cube: Vec<Literal>| cube.into_iter().filter_map(number).collect();
        Ok(cubes.into_iter().map(numbers).collect())
    }
}

/// For the Python package. This is no part of the library's interface, and changes without notice.
#[doc(hidden)]
impl Theory {
    /// A copy with only the models that agree with the named atoms, and lie in one of its cubes.
    pub fn restricted(&self, named: &[(String, bool)], cube: &[i64]) -> Result<Self, Error> {
        let whole = &*self.ground;
        let literals: Option<_> = cube.iter().map(|&number| whole.numbered(number)).collect();
        let literals = literals.ok_or_else(|| io::Error::other("a cube of another theory"))?;
        let mut part = Ground::new(whole.program.clone(), whole.format, whole.summary.clone());
        part.assume(named, literals)?;
        Ok(Self::new(part, Vec::new()))
    }

    /// At most `wanted` disjoint cubes that cover the models, or their projections.
    pub fn cubes(
        &self,
        wanted: usize,
        project: bool,
        control: &Control,
    ) -> Result<Vec<Vec<i64>>, Error> {
        let config = Config {
            project,
            control: control.clone(),
            ..Config::default()
        };
        self.ground.cubes(wanted, &config)
    }

    /// Whether it has minimize statements.
    pub fn has_costs(&self) -> bool {
        self.ground.program.has_minimize()
    }

    /// The theory file.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(OutputFormat::Aspps, &mut bytes);
        self.ground.program.replay(&mut writer)?;
        writer.finish(self.has_query())?;
        Ok(bytes)
    }

    /// Reads a theory file.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, Error> {
        let input = Input::new("theory".into(), io::Cursor::new(bytes), &Control::default());
        let opened = Opened::Ground(Box::new(input.map_err(Error::reading)?));
        Ok(Self::new(
            opened.into_ground(&mut Default::default())?,
            Vec::new(),
        ))
    }
}
