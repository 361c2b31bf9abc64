//! The page on which a decoder shows its work.

use std::cell::RefCell;

use crate::notation::columns;

/// Text is given as closures, which do not run when nobody is reading.
pub(super) struct Page(Option<RefCell<Text>>);

#[derive(Default)]
struct Text {
    lines: Vec<String>,
    /// The rows of the table that is being written.
    table: Vec<Vec<String>>,
}

impl Text {
    fn close_table(&mut self) {
        if !self.table.is_empty() {
            self.lines.push(columns(&std::mem::take(&mut self.table)));
        }
    }
}

impl Page {
    pub(super) fn new(is_read: bool) -> Self {
        Self(is_read.then(RefCell::default))
    }

    pub(super) fn is_read(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn heading(&self, title: &str) {
        self.write(|| format!("\n{title}"));
    }

    pub(super) fn line(&self, line: impl FnOnce() -> String) {
        self.write(|| format!("  {}", line()));
    }

    /// Rows that follow each other form a table.
    pub(super) fn row(&self, cells: impl FnOnce() -> Vec<String>) {
        if let Some(text) = &self.0 {
            text.borrow_mut().table.push(cells());
        }
    }

    fn write(&self, line: impl FnOnce() -> String) {
        if let Some(text) = &self.0 {
            let mut text = text.borrow_mut();
            text.close_table();
            text.lines.push(line());
        }
    }

    pub(super) fn into_text(self) -> String {
        let mut text = self.0.unwrap_or_default().into_inner();
        text.close_table();
        text.lines.join("\n").trim_start().to_owned()
    }
}
