//! Components of a residual problem, and their keys.

use super::bits::{Bits, Lits};
use super::propagate::Component;
use super::tables::{Form, Tables};
use crate::count::cache::push_number;

impl<const W: usize> Tables<W> {
    /// Takes the component of its first variable out of `rest`. Its list goes on top of `lists`,
    /// unless it is all of `rest`.
    #[inline]
    pub fn peel(&self, rest: &mut Component<W>, lists: &mut Vec<u32>) -> Option<Component<W>> {
        let (supports, atoms) = self.loop_scope(rest.pending);
        let loop_scope = (supports | atoms) & rest.free;
        let free = self.reach(rest, &lists[rest.start..rest.end], loop_scope)?;
        if (rest.free - free).is_empty() {
            let whole = *rest;
            rest.free = Bits::EMPTY;
            return Some(whole);
        }
        let (start, mut kept) = (lists.len(), rest.start);
        for position in rest.start..rest.end {
            let constraint = lists[position];
            if self.constraints[constraint as usize].scope.meets(free) {
                lists.push(constraint);
            } else {
                lists[kept] = constraint;
                kept += 1;
            }
        }
        let pending = match loop_scope.meets(free) {
            true => std::mem::replace(&mut rest.pending, Bits::EMPTY),
            false => Bits::EMPTY,
        };
        (rest.free, rest.end) = (rest.free - free, kept);
        Some(Component {
            free,
            pending,
            start,
            end: lists.len(),
        })
    }

    /// The variables that are connected to the first. The loops count as one constraint.
    #[inline(always)]
    fn reach(&self, rest: &Component<W>, list: &[u32], loop_scope: Bits<W>) -> Option<Bits<W>> {
        let first = rest.free.first()?;
        let mut expanded = Bits::only(first);
        let mut reached = expanded | self.neighbours[first] & rest.free;
        loop {
            let scopes = list.iter().map(|&one| self.constraints[one as usize].scope);
            for scope in scopes.chain([loop_scope]) {
                if scope.meets(reached) {
                    reached |= scope & rest.free;
                }
            }
            if (reached - expanded).is_empty() {
                return Some(reached);
            }
            loop {
                if (rest.free - reached).is_empty() {
                    return Some(reached);
                }
                let fresh = reached - expanded;
                if fresh.is_empty() {
                    break;
                }
                expanded = reached;
                fresh.for_each(|var| reached |= self.neighbours[var] & rest.free);
            }
        }
    }

    /// Appends all that tells this component from any other.
    ///
    /// The variables alone tell whether an untouched clause or an exactly-one is open.
    #[inline(always)]
    pub fn write_key(
        &self,
        assignment: &Lits<W>,
        component: &Component<W>,
        list: &[u32],
        key: &mut Vec<u8>,
    ) {
        component.free.write(key);
        if !self.atoms.is_empty() {
            component.pending.write(key);
            (self.loop_scope(component.pending).0 & assignment.positive).write(key);
        }
        let mut previous = 0;
        for &position in list {
            let constraint = &self.constraints[position as usize];
            if constraint.form == Form::ExactlyOne || (constraint.scope - component.free).is_empty()
            {
                continue;
            }
            push_number(key, u64::from(position - previous));
            previous = position;
            if let Form::Sum(sum) = constraint.form {
                self.sums[sum as usize].residual(assignment).write(key);
            }
        }
    }
}
