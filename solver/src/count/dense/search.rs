//! The search over bit masks: branch, propagate, split, look up.

use super::bits::{Bits, Lits};
use super::choose::Rule;
use super::propagate::Component;
use super::symmetry::{Symmetry, Values};
use super::tables::{Form, Tables};
use crate::count::CountStatistics;
use crate::count::cache::Cache;
use crate::count::counter::{Counter, Settings};
use crate::count::groups::groups;
use crate::count::problem::Problem;
use crate::count::referee::Referee;
use crate::lists::Lists;
use crate::literal::Lit;
use dashu_int::UBig;
use dashu_int::ops::DivRem;

/// The branches before the first look at whether the cache pays.
const FIRST_REVIEW: u64 = 1 << 12;
/// The cache pays if it saves this many branches for each that is made.
const LEAST_SAVING: f64 = 0.4;

pub(super) struct Search<const W: usize> {
    tables: Tables<W>,
    symmetry: Symmetry<W>,
    variables: Bits<W>,
    /// The open constraints of each component on the current branch.
    lists: Vec<u32>,
    /// The keys of those components.
    keys: Vec<u8>,
    /// With each count, the branches that it would take without a cache.
    cache: Cache<f32>,
    settings: Settings,
    /// Whether to split and look up. Without, the search picks the most constrained choice.
    caching: bool,
    caching_rule: Rule,
    has_choices: bool,
    branches: u64,
    /// The branches that hits have saved.
    saved: f64,
    next_review: u64,
}

/// What the decisions above a component mean for it.
#[derive(Clone, Copy, Debug, Default)]
struct Path {
    /// The values that they have.
    used: Values,
    /// All around the component is known to have a model.
    certain: bool,
}

impl<const W: usize> Search<W> {
    pub fn new(problem: &Problem, settings: Settings) -> Self {
        let groups = groups(problem);
        let tables = Tables::new(problem, &groups);
        let has_choices = (tables.constraints.iter()).any(|one| one.form == Form::ExactlyOne);
        let structured = settings.narrow || has_choices || !tables.sums.is_empty();
        Self {
            symmetry: Symmetry::new(
                &tables,
                &if settings.symmetry {
                    groups
                } else {
                    Lists::default()
                },
            ),
            tables,
            variables: Tables::variables(&problem.theory),
            lists: Vec::new(),
            keys: Vec::new(),
            cache: Cache::new(settings.memory),
            settings,
            caching: settings.caching,
            caching_rule: if structured {
                Rule::InOrder
            } else {
                Rule::Busiest
            },
            has_choices,
            branches: 0,
            saved: 0.0,
            next_review: FIRST_REVIEW,
        }
    }

    /// The whole problem, under the negation of each literal that implies a contradiction.
    fn root(&mut self) -> (Lits<W>, Component<W>) {
        let implied = &self.tables.implied;
        let mut assignment = Lits::EMPTY;
        for lit in (0..implied.len() as u32).map(Lit::from_code) {
            if implied[lit.index()].is_contradictory() {
                assignment.add(&implied[(!lit).index()]);
            }
        }
        self.lists.clear();
        self.lists.extend(0..self.tables.constraints.len() as u32);
        let whole = Component {
            free: self.variables,
            pending: (0..self.tables.atoms.len()).collect(),
            start: 0,
            end: self.lists.len(),
        };
        (assignment, whole)
    }

    #[inline]
    fn enter(
        &mut self,
        assignment: &mut Lits<W>,
        lit: Lit,
        whole: &Component<W>,
        referee: &mut Referee,
    ) -> Option<Component<W>> {
        self.branches += 1;
        self.tables.assign(assignment, lit)?;
        (self.tables).propagate(assignment, whole, &mut self.lists, &mut referee.work)
    }

    /// The count of `whole` with `lit` true.
    #[inline]
    fn count_branch(
        &mut self,
        mut assignment: Lits<W>,
        lit: Lit,
        whole: &Component<W>,
        mut path: Path,
        referee: &mut Referee,
    ) -> UBig {
        let top = self.lists.len();
        path.used |= self.symmetry.value(lit);
        let count = match self.enter(&mut assignment, lit, whole, referee) {
            None => UBig::ZERO,
            Some(rest) if rest.free.is_empty() => UBig::ONE,
            Some(rest) if !self.caching && rest.start < rest.end => {
                self.expand(&assignment, &rest, path, referee)
            }
            Some(rest) => self.multiply(&assignment, rest, path, referee),
        };
        self.lists.truncate(top);
        count
    }

    #[inline(always)]
    fn multiply(
        &mut self,
        assignment: &Lits<W>,
        mut rest: Component<W>,
        path: Path,
        referee: &mut Referee,
    ) -> UBig {
        let mut product = UBig::ONE;
        while let Some(component) = self.tables.peel(&mut rest, &mut self.lists) {
            let last = rest.free.is_empty();
            let certain = path.certain && last;
            let count =
                self.count_component(assignment, &component, Path { certain, ..path }, referee);
            if count.is_zero() || (referee.stopped && !last) {
                return UBig::ZERO;
            }
            product = if product.is_one() {
                count
            } else {
                product * count
            };
        }
        product
    }

    fn count_component(
        &mut self,
        assignment: &Lits<W>,
        component: &Component<W>,
        path: Path,
        referee: &mut Referee,
    ) -> UBig {
        if let Some(count) = self.obvious_count(component) {
            return count.into();
        }
        let key_start = self.keys.len();
        let list = &self.lists[component.start..component.end];
        referee.work += 4 + list.len() as u64 * (W as u64 + 3) / 16;
        (self.tables).write_key(assignment, component, list, &mut self.keys);
        let hash = self.cache.hash(&self.keys[key_start..]);
        let count = match self.cache.get(&self.keys[key_start..], hash) {
            Some((count, branches)) => {
                self.saved += f64::from(branches);
                count.clone()
            }
            None => {
                let before = self.branches as f64 + self.saved;
                let count = self.expand(assignment, component, path, referee);
                if !referee.stopped && self.settings.caching {
                    let branches = (self.branches as f64 + self.saved - before).min(1e12) as f32;
                    (self.cache).insert(&self.keys[key_start..], hash, count.clone(), branches);
                }
                count
            }
        };
        self.keys.truncate(key_start);
        count
    }

    /// The count of a variable on its own, or of one exactly-one constraint.
    #[inline(always)]
    fn obvious_count(&self, component: &Component<W>) -> Option<u32> {
        if !component.pending.is_empty() {
            return None;
        }
        let counted = component.free & self.tables.counted;
        let hidden = u32::from(!(component.free - counted).is_empty());
        match self.lists[component.start..component.end] {
            [] if !component.free.has_several() => Some(2 - hidden),
            [only] => {
                let constraint = &self.tables.constraints[only as usize];
                let all = (component.free - constraint.scope).is_empty();
                (constraint.form == Form::ExactlyOne && all).then(|| counted.len() + hidden)
            }
            _ => None,
        }
    }

    fn expand(
        &mut self,
        assignment: &Lits<W>,
        component: &Component<W>,
        path: Path,
        referee: &mut Referee,
    ) -> UBig {
        let mut sum = UBig::ZERO;
        if referee.must_stop() {
            return sum;
        }
        if self.branches >= self.next_review {
            self.review(referee);
        }
        let one_is_enough = !component.free.meets(self.tables.counted);
        let mut branches = self.choose(component);
        while let Some(lit) = branches.pop() {
            let twins = self.symmetry.take_twins(lit, path.used, &mut branches);
            let count = self.count_branch(*assignment, lit, component, path, referee);
            if !count.is_zero() {
                sum += if twins > 0 {
                    count * (twins + 1)
                } else {
                    count
                };
                referee.observe(&sum, path.certain);
                if one_is_enough {
                    break;
                }
            }
            if referee.stopped {
                break;
            }
        }
        sum
    }

    /// Does without the cache while it saves little, and there are few models to a branch.
    #[cold]
    fn review(&mut self, referee: &Referee) {
        self.next_review = 2 * self.branches;
        let saves = self.saved > LEAST_SAVING * self.branches as f64;
        let abounds = referee.most_bits() > self.branches.ilog2() as usize + 2;
        self.caching = self.settings.caching && (saves || abounds || !self.has_choices);
    }

    #[inline]
    fn choose(&self, component: &Component<W>) -> Lits<W> {
        let rule = match self.caching {
            true => self.caching_rule,
            false => Rule::MostConstrained,
        };
        (self.tables).choose(component, &self.lists[component.start..component.end], rule)
    }

    /// Adds to `assignment` the model of this rank among those of `whole` with `lit` true.
    fn descend(
        &mut self,
        assignment: &mut Lits<W>,
        (lit, mut rank): (Lit, UBig),
        whole: &Component<W>,
        mut path: Path,
        referee: &mut Referee,
    ) -> Option<()> {
        path.used |= self.symmetry.value(lit);
        let mut rest = self.enter(assignment, lit, whole, referee)?;
        while let Some(component) = self.tables.peel(&mut rest, &mut self.lists) {
            let count = self.count_component(assignment, &component, path, referee);
            let mut own;
            (rank, own) = rank.div_rem((!referee.stopped).then_some(count)?);
            let mut branches = self.choose(&component);
            let lit = loop {
                let lit = branches.pop()?;
                let count = self.count_branch(*assignment, lit, &component, path, referee);
                if own < count || referee.stopped {
                    break lit;
                }
                own -= count;
            };
            self.descend(assignment, (lit, own), &component, path, referee)?;
        }
        Some(())
    }
}

impl<const W: usize> Counter for Search<W> {
    fn count(&mut self, referee: &mut Referee) -> UBig {
        let (assignment, whole) = self.root();
        let path = Path {
            used: 0,
            certain: true,
        };
        self.count_branch(assignment, Lit::TRUE, &whole, path, referee)
    }

    fn model(&mut self, rank: UBig, values: &mut [bool], referee: &mut Referee) {
        self.caching = self.settings.caching;
        self.next_review = u64::MAX;
        let (mut assignment, whole) = self.root();
        let found = self.descend(
            &mut assignment,
            (Lit::TRUE, rank),
            &whole,
            Path::default(),
            referee,
        );
        debug_assert!(found.is_some() || referee.stopped);
        for (var, value) in values.iter_mut().enumerate() {
            *value = assignment.positive.contains(var);
        }
    }

    fn add_statistics(&self, statistics: &mut CountStatistics) {
        statistics.branches += self.branches;
        self.cache.add_statistics(statistics);
    }
}
