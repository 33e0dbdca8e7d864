//! The search over bit masks: branch, propagate, split, look up.

use super::bits::{Bits, Lits};
use super::propagate::Component;
use super::tables::{Form, Tables};
use crate::count::CountStatistics;
use crate::count::cache::Cache;
use crate::count::counter::{Counter, Settings};
use crate::count::problem::Problem;
use crate::count::referee::Referee;
use crate::engine::knob;
use crate::literal::{Lit, Var};
use dashu_int::UBig;
use dashu_int::ops::DivRem;

/// The branches between two looks at whether the cache pays.
const REVIEW_INTERVAL: u64 = 1 << 13;

pub(super) struct Search<const W: usize> {
    tables: Tables<W>,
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
    branches: u64,
    /// The branches that hits have saved.
    saved: f64,
    next_review: u64,
    gain: f64,
}

/// Literals of which every model has exactly one.
type Branches<const W: usize> = Lits<W>;

impl<const W: usize> Search<W> {
    pub fn new(problem: &Problem, settings: Settings) -> Self {
        Self {
            tables: Tables::new(problem),
            variables: Tables::variables(&problem.theory),
            lists: Vec::new(),
            keys: Vec::new(),
            cache: Cache::new(settings.memory),
            settings,
            caching: settings.caching,
            branches: 0,
            saved: 0.0,
            next_review: REVIEW_INTERVAL,
            gain: knob("GAIN", 1.5),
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

    #[inline(always)]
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

    /// The count of `whole` with `lit` true. If `certain`, all around it is known to have a model.
    #[inline(always)]
    fn count_branch(
        &mut self,
        mut assignment: Lits<W>,
        lit: Lit,
        whole: &Component<W>,
        certain: bool,
        referee: &mut Referee,
    ) -> UBig {
        let top = self.lists.len();
        let count = match self.enter(&mut assignment, lit, whole, referee) {
            None => UBig::ZERO,
            Some(rest) if rest.free.is_empty() => UBig::ONE,
            Some(rest) if !self.caching && rest.start < rest.end => {
                self.expand(&assignment, &rest, certain, referee)
            }
            Some(rest) => self.multiply(&assignment, rest, certain, referee),
        };
        self.lists.truncate(top);
        count
    }

    #[inline(always)]
    fn multiply(
        &mut self,
        assignment: &Lits<W>,
        mut rest: Component<W>,
        certain: bool,
        referee: &mut Referee,
    ) -> UBig {
        let mut product = UBig::ONE;
        while let Some(component) = self.tables.peel(&mut rest, &mut self.lists) {
            let last = rest.free.is_empty();
            let count = self.count_component(assignment, &component, certain && last, referee);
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

    #[inline(always)]
    fn count_component(
        &mut self,
        assignment: &Lits<W>,
        component: &Component<W>,
        certain: bool,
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
                let count = self.expand(assignment, component, certain, referee);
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
        certain: bool,
        referee: &mut Referee,
    ) -> UBig {
        let mut sum = UBig::ZERO;
        if referee.must_stop() {
            return sum;
        }
        if self.branches >= self.next_review {
            self.review();
        }
        let one_is_enough = !component.free.meets(self.tables.counted);
        let mut branches = self.choose(component);
        while let Some(lit) = branches.pop() {
            let count = self.count_branch(*assignment, lit, component, certain, referee);
            if !count.is_zero() {
                sum += count;
                referee.observe(&sum, certain);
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

    /// Gives the cache up if it saves too little.
    #[cold]
    fn review(&mut self) {
        self.next_review = 2 * self.branches;
        let gain = 1.0 + self.saved / self.branches as f64;
        if knob("TRACE", 0.0) > 0.0 {
            eprintln!("{} branches, gain {gain}", self.branches);
        }
        if !self.settings.narrow && gain < self.gain {
            self.caching = false;
        }
    }

    #[inline(always)]
    fn choose(&self, component: &Component<W>) -> Branches<W> {
        let tables = &self.tables;
        let counted = component.free & tables.counted;
        let mut candidates = if counted.is_empty() {
            component.free
        } else {
            counted
        };
        let mut fewest = !self.caching;
        if !component.pending.is_empty() {
            // Growing what is derived leaves few different sets of atoms pending.
            let mut ready = tables.loop_scope(component.pending).0 & candidates;
            (component.pending).for_each(|atom| ready = ready - tables.atoms[atom].needed_by);
            if !ready.is_empty() {
                (candidates, fewest) = (ready, true);
            }
        }
        if fewest && let Some(branches) = self.smallest_choice(component, candidates) {
            return branches;
        }
        let var = candidates.first().expect("a component has a variable");
        let group = &tables.groups[var];
        if !group.variables().is_empty() {
            return group.within(component.free);
        }
        let lit = Var::new(var).positive();
        [lit, !lit].into_iter().collect()
    }

    /// The open exactly-one constraint with the fewest literals left, all among `candidates`.
    #[inline(always)]
    fn smallest_choice(
        &self,
        component: &Component<W>,
        candidates: Bits<W>,
    ) -> Option<Branches<W>> {
        let (mut best, mut fewest) = (None, u32::MAX);
        for &position in &self.lists[component.start..component.end] {
            let constraint = &self.tables.constraints[position as usize];
            let open = constraint.scope & component.free;
            if constraint.form == Form::ExactlyOne && (open - candidates).is_empty() {
                let size = open.len();
                if size < fewest {
                    (best, fewest) = (Some(constraint), size);
                }
                if size == 2 {
                    break;
                }
            }
        }
        Some(best?.lits.within(component.free))
    }

    /// Adds to `assignment` the model of this rank among those of `whole` with `lit` true.
    fn descend(
        &mut self,
        assignment: &mut Lits<W>,
        (lit, mut rank): (Lit, UBig),
        whole: &Component<W>,
        referee: &mut Referee,
    ) -> Option<()> {
        let mut rest = self.enter(assignment, lit, whole, referee)?;
        while let Some(component) = self.tables.peel(&mut rest, &mut self.lists) {
            let count = self.count_component(assignment, &component, false, referee);
            let mut own;
            (rank, own) = rank.div_rem((!referee.stopped).then_some(count)?);
            let mut branches = self.choose(&component);
            let lit = loop {
                let lit = branches.pop()?;
                let count = self.count_branch(*assignment, lit, &component, false, referee);
                if own < count || referee.stopped {
                    break lit;
                }
                own -= count;
            };
            self.descend(assignment, (lit, own), &component, referee)?;
        }
        Some(())
    }
}

impl<const W: usize> Counter for Search<W> {
    fn count(&mut self, referee: &mut Referee) -> UBig {
        let (assignment, whole) = self.root();
        self.count_branch(assignment, Lit::TRUE, &whole, true, referee)
    }

    fn model(&mut self, rank: UBig, values: &mut [bool], referee: &mut Referee) {
        self.caching = self.settings.caching;
        self.next_review = u64::MAX;
        let (mut assignment, whole) = self.root();
        let found = self.descend(&mut assignment, (Lit::TRUE, rank), &whole, referee);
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
