//! The instructions of the machine, and their dispatch.

use super::denial::Denial;
use super::index::Cursor;
use super::table::TableId;
use super::{Machine, NodeId, Outcome};
use crate::program::{ClauseId, Signed};
use crate::term::Term;

/// One thing left to do. `parent` is the node of the proof that it serves.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    True,
    Fail,
    /// Hands control to the caller.
    Yield,
    /// Drops the choice point with this number and all later ones, and ends its attempt.
    Commit {
        choice: u32,
    },
    GiveUp,

    /// The literals of a clause from `position` on.
    Body {
        clause: ClauseId,
        position: u32,
        environment: usize,
        parent: NodeId,
    },
    Solve {
        literal: Signed,
        parent: NodeId,
    },
    /// A constraint that the proof does not show.
    Post(Term),
    /// Starts on the clauses of the literal that a node holds.
    Expand(NodeId),
    /// Tries the remaining clauses of a positive node.
    Clauses {
        node: NodeId,
        cursor: Cursor,
    },
    /// Ends the proof of a node; the numbers are the state at its start.
    Exit {
        node: NodeId,
        choices: u32,
        unsettled: u32,
        assumptions: u32,
        is_ground: bool,
    },
    /// Notes that a ground atom of a determined predicate is false.
    Absent {
        atom: Term,
        parent: NodeId,
    },

    Refute {
        denial: Denial,
        parent: NodeId,
    },
    /// Turns the universals of a term into ordinary variables.
    Promote(Term),
    /// Refutes a denial for each remaining clause of its selected literal.
    Cases {
        denial: Denial,
        cursor: Cursor,
        parent: NodeId,
    },
    /// Refutes a denial for each remaining answer of its selected literal.
    Instances {
        denial: Denial,
        table: TableId,
        index: u32,
        parent: NodeId,
    },
    /// Falls back on `Cases`, because the table of the selected literal was not completed.
    Overflow {
        denial: Denial,
        parent: NodeId,
    },

    /// Covers the deferred denials.
    Discharge,
    /// Covers a part of a denial's region with the proof after the first `skip`.
    Cover {
        denial: Denial,
        skip: u32,
        parent: NodeId,
    },
    /// Proves one of some literals, for the variables of `copies`, and collects the proof.
    Witness {
        options: Denial,
        copies: Term,
        bag: u32,
    },
    /// Proves one of some literals, from the selected one on.
    Either {
        options: Denial,
        parent: NodeId,
    },
    /// Fails unless the variables of a list are still unbound and distinct.
    Generic(Term),
    Covered {
        denial: Denial,
        bag: u32,
        parent: NodeId,
    },
    /// Refutes a denial, and reports that answers may be lost if it cannot.
    Insist(Denial),

    /// Adds the present solution to a bag, and fails.
    Collect {
        bag: u32,
    },
    /// Ends a `findall`.
    Found {
        bag: u32,
        list: Term,
    },
    /// Refutes a denial for each solution in a bag.
    Pieces {
        denial: Denial,
        bag: u32,
        parent: NodeId,
    },

    /// Works on a table until it has this many answers, or all.
    Drive {
        table: TableId,
        wanted: u32,
    },
    /// Takes the finished job off the agenda of a table.
    Finish(TableId),
    /// Adds the literal of a node to a table, and fails.
    Record {
        table: TableId,
        node: NodeId,
    },
    /// Unifies a call with each remaining answer of a table.
    Consume {
        table: TableId,
        index: u32,
        call: Term,
        parent: NodeId,
    },
    /// Proves an instance that a table says is possible.
    Prove {
        call: Term,
        answer: u32,
        parent: NodeId,
    },

    /// The consistency checks from `index` on.
    Check {
        index: u32,
    },
    Verified {
        index: u32,
    },
    Violated {
        index: u32,
    },
    /// Tries the remaining denials that mention the literal of a node.
    Probe {
        node: NodeId,
        index: u32,
    },
    /// Unifies a literal with each remaining ground literal of the model.
    Recall {
        literal: Signed,
        index: u32,
    },
    /// Fails out of the probe that began with this choice point.
    Conflict {
        choice: u32,
        unsettled: u32,
    },
    /// Fails if a variable was to become something other than a number, and never did.
    Settled,
    /// Completes the nodes from this one on.
    Explain {
        from: u32,
    },
}

impl Machine {
    #[inline]
    pub(super) fn step(&mut self, goal: Goal) -> Outcome {
        Ok(match goal {
            Goal::True | Goal::Yield => true,
            Goal::Fail => false,
            Goal::Commit { choice } => self.commit(choice),
            Goal::GiveUp => self.give_up(),

            Goal::Body {
                clause,
                position,
                environment,
                parent,
            } => self.body(clause, position, environment, parent)?,
            Goal::Solve { literal, parent } => self.solve(literal, parent)?,
            Goal::Post(term) => self.constrain(Signed::positive(term), NodeId::SILENT)?,
            Goal::Expand(node) => self.expand(node),
            Goal::Clauses { node, cursor } => self.resolve(node, cursor),
            Goal::Exit {
                node,
                choices,
                unsettled,
                assumptions,
                is_ground,
            } => {
                (!is_ground || self.conclude(choices, unsettled, assumptions)?)
                    && self.exit(node, is_ground)
            }
            Goal::Absent { atom, parent } => self.absent(atom, parent),

            Goal::Refute { denial, parent } => self.refute(denial, parent)?,
            Goal::Promote(term) => self.promote(term),
            Goal::Cases {
                denial,
                cursor,
                parent,
            } => self.cases(denial, cursor, parent),
            Goal::Instances {
                denial,
                table,
                index,
                parent,
            } => self.instances(denial, table, index, parent),
            Goal::Overflow { denial, parent } => self.overflow(denial, parent),

            Goal::Discharge => self.discharge(),
            Goal::Cover {
                denial,
                skip,
                parent,
            } => self.cover(denial, skip, parent),
            Goal::Witness {
                options,
                copies,
                bag,
            } => self.witness(options, copies, bag),
            Goal::Either { options, parent } => self.either(options, parent),
            Goal::Generic(variables) => self.is_generic(variables),
            Goal::Covered {
                denial,
                bag,
                parent,
            } => self.covered(denial, bag, parent),
            Goal::Insist(denial) => self.insist(denial),

            Goal::Collect { bag } => self.collect(bag)?,
            Goal::Found { bag, list } => self.found(bag, list),
            Goal::Pieces {
                denial,
                bag,
                parent,
            } => self.pieces(denial, bag, parent),

            Goal::Drive { table, wanted } => self.drive(table, wanted),
            Goal::Finish(table) => self.finish_job(table),
            Goal::Record { table, node } => self.record_answer(table, node),
            Goal::Consume {
                table,
                index,
                call,
                parent,
            } => self.consume(table, index, call, parent),
            Goal::Prove {
                call,
                answer,
                parent,
            } => self.prove(call, answer, parent)?,

            Goal::Check { index } => self.check(index),
            Goal::Verified { index } => {
                self.verified[index as usize] = true;
                true
            }
            Goal::Violated { index } => self.violated(index),
            Goal::Probe { node, index } => self.probe(node, index),
            Goal::Recall { literal, index } => self.recall(literal, index),
            Goal::Conflict { choice, unsettled } => self.conflict(choice, unsettled),
            Goal::Settled => self.is_settled(),
            Goal::Explain { from } => self.explain(from),
        })
    }
}
