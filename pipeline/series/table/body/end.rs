//! The end of a table: the verdict on the rows that are held, and what is said of the whole.

use anyhow::{Result, bail};

use super::{Held, Table};
use crate::series::label::Likeness;
use crate::series::report::LeftOut;
use crate::series::table::summary::Verdict;
use crate::series::{Decimal, Each};

impl Table<'_> {
    /// Settles the rows that are held: they are values up to the first that starts a summary.
    pub(super) fn end(&mut self, each: Each) -> Result<()> {
        let mut doubted = None;
        while let Some(first) = self.held.front() {
            let rest: Vec<Decimal> = self.held.iter().map(|held| held.value).collect();
            let is_known =
                first.labels.likeness > Likeness::Same && self.labels.have_seen(&first.labels);
            match self.statistics.judge(&rest, first.is_apart && !first.is_only_apart) {
                _ if is_known => doubted = None,
                _ if self.held.iter().all(|held| held.likeness == Likeness::Odd) => break,
                _ if !self.format.names.is_empty() => {}
                Verdict::Summary if first.is_only_apart => return self.stop_at(first, "sum"),
                _ if first.is_only_apart => {}
                Verdict::Summary => break,
                Verdict::Unclear(statistic) => return self.stop_at(first, statistic),
                Verdict::Values => doubted = Some(first.row.clone()),
            }
            self.release(1, each)?;
        }
        self.report_end(doubted);
        Ok(())
    }

    /// Says what is left out, or else that the last value was `doubted`.
    fn report_end(&mut self, mut doubted: Option<LeftOut>) {
        if let (Some(first), Some(last)) = (self.held.front(), self.held.back()) {
            let last = self.below.as_ref().map_or(last.row.last, |below| below.last);
            (self.below, doubted) = (Some(LeftOut { last, ..first.row.clone() }), None);
        }
        if let Some(below) = self.below.take() {
            self.report.left_out(below, "below the values");
        }
        if let Some(LeftOut { first, text, .. }) = self.odd.take() {
            self.report.warn(format_args!(
                "line {first}: `{text}` is read as a value, though its label is unlike the others"
            ));
        }
        if let Some(LeftOut { first, text, .. }) = doubted {
            self.report.note(format!(
                "Line {first}, `{text}`, is read as a value; if it is a summary, give `--lines ..{}`.",
                first - 1
            ));
        }
    }

    fn stop_at(&self, held: &Held, statistic: &str) -> Result<()> {
        let LeftOut { first, text, .. } = &held.row;
        let last = self.held.back().map_or(*first, |held| held.row.last);
        bail!(
            "line {first}: `{text}` may start a summary, since the {statistic} of the values above \
             follows them; give `--lines ..{}` if so, and `--lines ..{last}` if not",
            first - 1
        )
    }

    pub(super) fn warn_of_order(&mut self) {
        let (rises, falls) = self.order.steps();
        let (onwards, back) = if self.format.reverse { (falls, rises) } else { (rises, falls) };
        // Labels that are no times may be measurements, which show a direction only if they keep it.
        let is_sure = self.labels.are_times() || (onwards == 0 && back > 1);
        if is_sure && back > onwards {
            self.report.warn(match self.format.reverse {
                true => "with `--reverse` the times run backwards",
                false => "the times run backwards; give `--reverse` to read from the last row up",
            });
        } else if let Some(line) = self.order.first_fall()
            && self.labels.are_times()
            && !self.format.reverse
        {
            self.report.warn(format_args!(
                "line {line}: the time goes back, so the rows are out of order"
            ));
        }
    }
}
