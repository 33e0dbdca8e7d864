//! Filling a table. A job runs a call's clauses, or resumes a waiting clause with one answer. It
//! works on a copy, and ends by failing: all that it leaves behind is answers and further jobs.

use std::sync::Arc;

use super::{Answer, Consumer, Job, Table, TableId, Tables};
use crate::engine::goal::Goal;
use crate::engine::state::{Context, Mode, NONE};
use crate::engine::{Kind, Machine, Node, NodeId};
use crate::program::Signed;
use crate::term::{Tag, Term};

impl Machine {
    pub(in crate::engine) fn drive(&mut self, table: TableId, wanted: u32) -> bool {
        let has_enough = self.tables.table(table).answers.len() >= wanted as usize;
        let Some(job) = self
            .tables
            .session(table)
            .agenda
            .front()
            .filter(|_| !has_enough)
            .cloned()
        else {
            return true;
        };
        let choice = self.otherwise(&[Goal::Finish(table), Goal::Drive { table, wanted }]);
        let session = self.tables.session(table);
        (session.choice, session.allowance) = (
            choice,
            if wanted == u32::MAX {
                usize::MAX
            } else {
                session.quota
            },
        );
        let Table {
            functor, negated, ..
        } = *self.tables.table(table);
        let predicate = self.rules.predicate(functor);
        self.context = Context {
            mode: if predicate.is_open {
                Mode::Optimistic
            } else {
                Mode::Closed
            },
            tabling: if negated { NONE } else { predicate.component },
            unsettled: NONE,
            deferred: [NONE; 2],
            is_collecting: false,
            ..self.context
        };
        match job {
            Job::Start(table) => self.start_job(table),
            Job::Resume(consumer, answer) => self.resume_job(&consumer, answer),
        }
    }

    pub(in crate::engine) fn finish_job(&mut self, table: TableId) -> bool {
        self.tables.session(table).agenda.pop_front();
        true
    }

    fn start_job(&mut self, table: TableId) -> bool {
        let (call, negated) = (
            Arc::clone(&self.tables.table(table).call),
            self.tables.table(table).negated,
        );
        let (term, constraints) = self.load(&call, Tag::Variable);
        let literal = Signed { term, negated };
        let node = self.add_node(Kind::Root, literal, NodeId::ROOT);
        self.push(Goal::Record { table, node });
        if negated {
            self.push(Goal::Solve {
                literal,
                parent: node,
            });
        } else if let Some(cursor) = self.first_clause(term) {
            self.push(Goal::Clauses { node, cursor });
        } else {
            return false;
        }
        constraints
            .into_iter()
            .for_each(|constraint| self.push(Goal::Post(constraint)));
        true
    }

    fn resume_job(&mut self, consumer: &Consumer, answer: u32) -> bool {
        self.context.clause = consumer.clause;
        let (state, constraints) = self.load(&consumer.state, Tag::Variable);
        let parts = self.store.items(state);
        let (head, call, terms, rest) = (parts[0], parts[1], parts[2], &parts[3..]);
        let node = self.add_node(Kind::Root, Signed::positive(head), NodeId::ROOT);
        self.import_proof(&consumer.nodes, terms, node);
        self.add_tabled(call, answer, node);
        self.push(Goal::Record {
            table: consumer.owner,
            node,
        });
        for (&term, &negated) in rest.iter().zip(&consumer.negated).rev() {
            self.push(Goal::Solve {
                literal: Signed { term, negated },
                parent: node,
            });
        }
        constraints
            .into_iter()
            .for_each(|constraint| self.push(Goal::Post(constraint)));
        let instance = self.restore(&self.tables.numbered(answer).instance);
        self.store.unify(instance, call)
    }

    /// The literals that remain of the running job, with its table and its node.
    fn rest_of_job(&mut self) -> (Vec<Signed>, TableId, NodeId) {
        let (mut literals, mut frame) = (Vec::new(), self.frames[self.next as usize]);
        loop {
            match frame.goal {
                Goal::Record { table, node } => return (literals, table, node),
                Goal::Solve { literal, .. } => literals.push(literal),
                Goal::Body {
                    clause,
                    position,
                    environment,
                    ..
                } => {
                    let done = (position - self.rules.clause(clause).body.start) as usize;
                    literals.extend(
                        &self.rules.build_body(&mut self.store, clause, environment)[done..],
                    );
                }
                _ => unreachable!("only the clause of a job calls the job's component"),
            }
            frame = self.frames[frame.next as usize];
        }
    }

    /// The proof of a job so far, if it will be wanted.
    fn job_proof(&mut self, table: TableId, node: NodeId) -> Option<(Vec<Node>, Term)> {
        let is_wanted =
            self.explains && self.context.mode == Mode::Closed && !self.tables.table(table).negated;
        is_wanted.then(|| self.export_proof(node))
    }

    /// Stores the running job to wait for the answers of a call, and fails.
    pub(in crate::engine) fn suspend(&mut self, call: Term) -> bool {
        let (rest, owner, node) = self.rest_of_job();
        let (nodes, terms) = self
            .job_proof(owner, node)
            .unwrap_or((Vec::new(), Term::NIL));
        let parts: Vec<Term> = [self.node(node).term, call, terms]
            .into_iter()
            .chain(rest.iter().map(|literal| literal.term))
            .collect();
        let state = self.store.list(&parts);
        let Some(state) = self.capture(state, NONE) else {
            return false;
        };
        let negated = rest.iter().map(|literal| literal.negated).collect();
        let consumer = Arc::new(Consumer {
            owner,
            clause: self.context.clause,
            state,
            negated,
            nodes,
        });
        let session = self.tables.table(owner).session;
        let source = self.table_for(Signed::positive(call), Some(session));
        let source = &mut self.tables.tables[source.0 as usize];
        let jobs = source
            .answers
            .iter()
            .map(|&answer| Job::Resume(Arc::clone(&consumer), answer));
        self.tables.sessions[session].agenda.extend(jobs);
        if source.session == session {
            source.consumers.push(consumer);
        }
        false
    }

    pub(in crate::engine) fn record_answer(&mut self, id: TableId, node: NodeId) -> bool {
        let head = self.node(node).term;
        let Some(constraints) = self.project(&[head], NONE) else {
            return false;
        };
        let instance = self.snapshot(head, &constraints);
        let similar = self
            .tables
            .table(id)
            .by_skeleton
            .get(instance.skeleton())
            .cloned();
        if similar.into_iter().flatten().any(|old| {
            let old = self.tables.numbered(old);
            old.instance == instance || self.is_within(head, &constraints, &old.instance)
        }) {
            return false;
        }
        let proof = self.job_proof(id, node).and_then(|(nodes, terms)| {
            let both = self.store.pair(head, terms);
            Some((self.capture(both, NONE)?, nodes))
        });
        let Tables {
            tables,
            sessions,
            answers,
            ..
        } = &mut self.tables;
        let (table, number) = (&mut tables[id.0 as usize], answers.len() as u32);
        table.answers.push(number);
        table
            .by_skeleton
            .entry(instance.skeleton().into())
            .or_default()
            .push(number);
        answers.push(Arc::new(Answer { instance, proof }));
        let session = &mut sessions[table.session];
        session.agenda.extend(
            table
                .consumers
                .iter()
                .map(|consumer| Job::Resume(Arc::clone(consumer), number)),
        );
        session.allowance -= 1;
        if session.allowance == 0 {
            // The job may never end. It starts again later, and then goes further.
            session.agenda.extend(session.agenda.front().cloned());
            session.quota = session.quota.saturating_mul(4);
            self.choices.truncate(session.choice as usize + 1);
        }
        false
    }
}
