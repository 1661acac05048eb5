//! The tasks that no thread has taken yet.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::batches::Task;
use crate::error::Result;

/// What is done with a task. It is also told how many threads are idle.
pub type Work<'a> = dyn Fn(&Task, &AtomicUsize) -> Result<()> + Sync + 'a;

pub struct Queue<'a>(Mutex<VecDeque<Task<'a>>>);

impl<'a> Queue<'a> {
    pub fn new(tasks: Vec<Task<'a>>) -> Self {
        Self(Mutex::new(tasks.into()))
    }

    /// One thread's part. It takes the next task each time, so the longest tasks really do start
    /// first.
    pub fn work_through(&self, work: &Work, idle: &AtomicUsize) -> Result<()> {
        let result = std::iter::from_fn(|| self.take()).try_for_each(|task| work(&task, idle));
        idle.fetch_add(1, Ordering::Relaxed);
        if result.is_err() {
            self.abandon();
        }
        result
    }

    fn take(&self) -> Option<Task<'a>> {
        self.0.lock().ok()?.pop_front()
    }

    /// Leaves the other threads nothing more to take.
    fn abandon(&self) {
        if let Ok(mut tasks) = self.0.lock() {
            tasks.clear();
        }
    }
}
