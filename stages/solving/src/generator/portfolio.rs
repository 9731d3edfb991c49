//! Sharing the work among methods, with no need to know which suits a problem.
//!
//! The next turn goes to the method that will have had the least work, times its price, after that
//! turn. So with a search at price 1 and a flow at price 2 whose first call takes 20 ms, the search
//! has 40 ms to itself. A problem takes only a few times as long as with its best method alone.

use super::method::{Clash, Method, Stop, Turn, Word, Work};
use super::options::Share;

/// Methods that take turns. Together they are a method too, which stops when one has the answer.
pub struct Portfolio<'a, T = Word> {
    members: Vec<Member<'a, T>>,
    has_solution: bool,
    lists: bool,
}

type Build<'a, T> = Box<dyn FnOnce(&mut Work) -> Option<Box<dyn Method<T> + 'a>> + 'a>;

struct Member<'a, T> {
    name: &'static str,
    price: Work,
    /// Its work so far, times its price.
    spent: Work,
    /// Until its first turn, how it is built and what that costs.
    pending: Option<(Build<'a, T>, Work)>,
    method: Box<dyn Method<T> + 'a>,
    /// Whether it can only show that there is no solution.
    only_refutes: bool,
}

impl<'a, T> Portfolio<'a, T> {
    pub fn new() -> Self {
        Self { members: Vec::new(), has_solution: false, lists: true }
    }

    /// Adds a method, unless it has no `share`. It is built at its first turn, for at least this `cost`.
    pub fn add<M: Method<T> + 'a>(
        &mut self,
        name: &'static str,
        share: Option<Share>,
        cost: Work,
        build: impl FnOnce(&mut Work) -> Option<M> + 'a,
    ) {
        let build: Build<T> = Box::new(|work| Some(Box::new(build(work)?)));
        let unbuilt = share.map(|share| Member::new(name, share, Stop::GaveUp));
        self.members.extend(unbuilt.map(|it| Member { pending: Some((build, cost)), ..it }));
    }

    /// Adds a method that is of no use once there is a solution.
    pub fn add_refuter(
        &mut self,
        name: &'static str,
        share: Option<Share>,
        it: impl Method<T> + 'a,
    ) {
        let member = share.map(|share| Member::new(name, share, it));
        self.members.extend(member.map(|member| Member { only_refutes: true, ..member }));
    }

    fn next_member(&self) -> Option<usize> {
        let due = |member: &Member<T>| member.spent + member.price * member.next_cost();
        (0..self.members.len()).min_by_key(|&place| due(&self.members[place]))
    }
}

impl<'a, T> Member<'a, T> {
    fn new(name: &'static str, Share { price, delay }: Share, method: impl Method<T> + 'a) -> Self {
        let method = Box::new(method);
        Self { name, price, spent: delay, pending: None, method, only_refutes: false }
    }

    fn next_cost(&self) -> Work {
        self.pending.as_ref().map_or_else(|| self.method.next_cost(), |(_, cost)| *cost)
    }

    fn turn(&mut self, lists: bool, work: &mut Work) -> Turn<T> {
        let (mut own, mut turn) = (1, Turn::Undecided);
        if let Some((build, cost)) = self.pending.take() {
            self.method = build(&mut own).unwrap_or_else(|| Box::new(Stop::GaveUp));
            own = own.max(cost);
        } else {
            if !lists {
                self.method.stop_listing();
            }
            turn = self.method.turn(&mut own);
        }
        tracing::trace!(method = self.name, work = own, "turn");
        self.spent += self.price * own;
        *work += own;
        turn
    }
}

impl<T> Method<T> for Portfolio<'_, T> {
    fn turn(&mut self, work: &mut Work) -> Turn<T> {
        let Some(next) = self.next_member() else { return Turn::Stopped(Stop::GaveUp) };
        let turn = self.members[next].turn(self.lists, work);
        match &turn {
            Turn::Undecided => {}
            Turn::Drawn(_) | Turn::Listed(_) if self.has_solution => {}
            Turn::Drawn(_) | Turn::Listed(_) => {
                tracing::debug!(method = self.members[next].name, "first solution");
                self.has_solution = true;
                self.members.retain(|member| !member.only_refutes);
            }
            Turn::Stopped(stop) => {
                self.members.remove(next);
                // A solution in hand outweighs the opinion of HiGHS. It contradicts a proof, which
                // is passed on for the caller to report.
                let is_opinion = matches!(stop, Stop::Infeasible(Clash { proved: false, .. }));
                if matches!(stop, Stop::GaveUp) || is_opinion && self.has_solution {
                    return Turn::Undecided;
                }
            }
        }
        turn
    }

    fn next_cost(&self) -> Work {
        self.next_member().map_or(0, |next| self.members[next].next_cost())
    }

    fn stop_listing(&mut self) {
        self.lists = false;
    }
}
