//! What is due on each of the coming steps.

use std::collections::VecDeque;

pub(super) struct Calendar<T> {
    /// The step of the first page.
    today: u64,
    pages: VecDeque<Vec<T>>,
}

impl<T> Calendar<T> {
    pub fn new() -> Self {
        Self { today: 0, pages: VecDeque::new() }
    }

    /// `step` must not be past.
    pub fn add(&mut self, step: u64, item: T) {
        self.page(step).push(item);
    }

    /// Drops the steps before `step`, and gives what is due on it.
    pub fn turn_to(&mut self, step: u64) -> &mut Vec<T> {
        while self.today < step {
            self.pages.pop_front();
            self.today += 1;
        }
        self.page(step)
    }

    fn page(&mut self, step: u64) -> &mut Vec<T> {
        let page = (step - self.today) as usize;
        if page >= self.pages.len() {
            self.pages.resize_with(page + 1, Vec::new);
        }
        &mut self.pages[page]
    }
}
