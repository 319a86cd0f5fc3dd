//! One run from start to end: its ledger, its checkpoint and its list.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::Map;

use super::checkpoint::{Checkpoint, State};
use super::driver::Driver;
use super::ledger::{Entry, Ledger, Ticket};
use super::list::{Destination, List};
use super::{Counts, Encoded, Outcome, Progress, RunOptions, Search, Totals, Work, part};
use crate::format::{Batch, Coverage, Encoder, Header};
use crate::{Error, Format, Job, Result};

/// A list is flushed this often, so that rare codes are seen when they are found.
const FLUSH_INTERVAL: Duration = Duration::from_secs(1);

/// A run whose work is done either by [`Session::run`], on this machine's threads, or elsewhere,
/// through [`Session::lend`] and [`Session::settle`].
pub struct Session {
    search: Arc<Search>,
    options: RunOptions,
    ledger: Ledger,
    checkpoint: Option<Checkpoint>,
    list: Option<List>,
    encoder: Option<Encoder>,
    flushed: Instant,
    resumed: bool,
    /// A write has failed, so the ledger is ahead of the list and must not be saved.
    broken: bool,
}

impl Session {
    /// Plans the job and takes up any checkpoint. With a destination it lists the classes.
    pub fn open(job: &Job, options: &RunOptions, to: Option<&Destination>) -> Result<Self> {
        let begun = options.checkpoint.as_ref().zip(options.part);
        let sharing = begun.and_then(|(root, part)| Checkpoint::sharing(root, part));
        let search = Arc::new(Search::with_sharing(job, options, sharing)?);
        let header = header(&search, options);
        let (checkpoint, mut state) = match &options.checkpoint {
            Some(root) => {
                let format = to.map(|destination| destination.format);
                let opened = Checkpoint::open(root, search.identity(), options.part, format)?;
                (Some(opened.0), opened.1)
            }
            None => (None, None),
        };
        let folder = checkpoint.as_ref().map(Checkpoint::folder);
        let mut list = None;
        if let Some(destination) = to {
            if let (Some(folder), Some(state)) = (folder, &state)
                && let Some(bookmark) = state.list.clone()
            {
                let is_over = state.unvisited.is_empty() || state.totals.reaches(options.limit);
                list = List::resume(destination, &header, folder, bookmark, is_over)?;
            }
            if list.is_none() {
                (list, state) = (Some(List::create(destination, &header, folder)?), None);
            }
        }
        let mut session = Self {
            resumed: state.is_some(),
            ledger: match state {
                Some(state) => Ledger::new(state.totals, state.unvisited),
                None => Ledger::new(Totals::default(), search.roots()),
            },
            search,
            options: options.clone(),
            checkpoint,
            list,
            encoder: to.map(|destination| Encoder::new(destination.format, &header)),
            flushed: Instant::now(),
            broken: false,
        };
        if !session.resumed {
            session.save()?;
        }
        Ok(session)
    }

    /// The search that the work belongs to.
    pub fn search(&self) -> &Arc<Search> {
        &self.search
    }

    /// Whether a checkpoint was taken up.
    pub fn is_resumed(&self) -> bool {
        self.resumed
    }

    /// What has been booked so far.
    pub fn totals(&self) -> &Totals {
        self.ledger.totals()
    }

    /// Whether no work is left, or the limit is reached.
    pub fn is_over(&self) -> bool {
        self.ledger.is_closed() || self.totals().reaches(self.options.limit)
    }

    /// A collector that makes the batches of this run's list.
    pub fn collector(&self) -> Encoded {
        Encoded::new(self.encoder, &self.search.identity().job, self.options.limit)
    }

    /// The options that it was opened with.
    pub fn options(&self) -> &RunOptions {
        &self.options
    }

    /// The format of the list, if one is written.
    pub fn format(&self) -> Option<Format> {
        self.encoder.map(Encoder::format)
    }

    /// The progress of work that is done elsewhere, for which there is no forecast.
    pub fn progress(&self, elapsed: Duration) -> Progress {
        Progress { classes: self.totals().classes().into(), elapsed, done: None, left: None }
    }

    /// Does all the work on this machine's threads, or has the delegate do it.
    pub fn run(mut self) -> Result<Counts> {
        if let Some(delegate) = self.options.delegate.take() {
            return delegate(self);
        }
        if !self.is_over() {
            let collector = self.collector();
            let mut driver = Driver::start(&self.search, &self.ledger, &self.options, collector)?;
            while !self.is_over() {
                match driver.advance(&mut self.ledger) {
                    Ok(codes) => self.keep(codes.as_ref().map_or(&[], Encoded::batches))?,
                    Err(Error::Stopped) => return self.save().and(Err(Error::Stopped)),
                    Err(error) => return Err(error),
                }
            }
        }
        self.finish()
    }

    /// Lends one of `shares` equal shares of the work that nobody holds, for [`Search::run`].
    pub fn lend(&mut self, shares: usize) -> Option<(Ticket, Vec<Work>)> {
        self.ledger.lend(shares)
    }

    /// Books the outcome of a loan and its codes. A second outcome for one ticket, or one for a
    /// ticket that was recalled, changes nothing and gives `false`.
    pub fn settle(&mut self, ticket: Ticket, outcome: Outcome, codes: &[Batch]) -> Result<bool> {
        if outcome.fingerprint != self.search.fingerprint() {
            return Err(Error::Invalid("a result comes from another job or release".into()));
        }
        let entry =
            Entry { totals: outcome.totals, returned: outcome.unvisited, ..Entry::default() };
        let is_new = self.ledger.book(ticket, entry);
        self.keep(if is_new { codes } else { &[] }).map(|()| is_new)
    }

    /// Gives up on a loan, whose work will be lent again.
    pub fn recall(&mut self, ticket: Ticket) {
        self.ledger.recall(ticket);
    }

    /// Writes the codes of an entry that was just booked, and saves if that is due.
    fn keep(&mut self, batches: &[Batch]) -> Result<()> {
        self.check_not_broken()?;
        if let Some(list) = &mut self.list {
            self.broken = true;
            for batch in batches {
                if self.options.limit.is_none_or(|limit| list.count() < limit) {
                    list.write(batch)?;
                }
            }
            if self.flushed.elapsed() >= FLUSH_INTERVAL {
                list.flush()?;
                self.flushed = Instant::now();
            }
            self.broken = false;
        }
        if self.checkpoint.as_ref().is_some_and(Checkpoint::is_due) { self.save() } else { Ok(()) }
    }

    fn check_not_broken(&self) -> Result<()> {
        match self.broken {
            true => Err(std::io::Error::other("an earlier write to the list has failed").into()),
            false => Ok(()),
        }
    }

    /// Saves the checkpoint now, if there is one. The codes reach the disk before the state that
    /// counts them.
    pub fn save(&mut self) -> Result<()> {
        self.check_not_broken()?;
        let Some(checkpoint) = &mut self.checkpoint else { return Ok(()) };
        let began = Instant::now();
        self.broken = true;
        let list = self.list.as_mut().map(List::bookmark).transpose()?.flatten();
        self.broken = false;
        let unvisited = self.ledger.unvisited().cloned().collect();
        checkpoint.save(&State { totals: self.ledger.totals().clone(), unvisited, list }, began)
    }

    /// Ends the list and gives the counts; an error while work is left.
    pub fn finish(mut self) -> Result<Counts> {
        if !self.is_over() {
            return Err(Error::Stopped);
        }
        let mut counts =
            Counts::of_search(self.search.identity(), self.options.part, self.totals())?;
        counts.levels = self.search.name_levels(self.totals());
        let wanted = self.totals().classes().min(self.options.limit.unwrap_or(u64::MAX).into());
        if let Some(list) = self.list.as_ref().filter(|list| u128::from(list.count()) != wanted) {
            let cause = format!("{wanted} classes were counted, but {} listed", list.count());
            return Err(Error::CheckFailed(cause));
        }
        self.save()?;
        if let Some(list) = self.list {
            let run = match counts.coverage() {
                Coverage::Part(_) => part::entry(part::TOTALS, self.ledger.totals()),
                _ => Map::new(),
            };
            list.finish(counts.coverage(), run)?;
        }
        Ok(counts)
    }
}

fn header(search: &Search, options: &RunOptions) -> Header {
    let identity = search.identity();
    let run = match (options.part, options.limit) {
        (Some(_), _) => part::entry(part::IDENTITY, identity),
        (None, Some(limit)) => part::entry("limit", &limit),
        (None, None) => Map::new(),
    };
    Header { part: options.part, run, ..Header::for_job(&identity.job) }
}
