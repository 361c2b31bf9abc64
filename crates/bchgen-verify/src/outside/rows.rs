//! The values of some signals on consecutive clocks.

use std::ops::Range;
use std::sync::Arc;

use bchgen_rtl::Bits;

use crate::drive::bus::RESETS_AND_CLOCKS;
use crate::drive::{Device, Signals};

/// Where each signal lies in a row. Every signal starts a new 64-bit word.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    pub columns: Vec<Column>,
    pub words: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// The index among the device's signals.
    pub signal: usize,
    pub path: String,
    pub width: usize,
    pub words: Range<usize>,
}

impl Layout {
    pub fn new(signals: &Signals, chosen: impl IntoIterator<Item = usize>) -> Arc<Self> {
        let mut layout = Self::default();
        for signal in chosen {
            let (path, width) = signals.list()[signal].clone();
            let words = layout.words..layout.words + width.div_ceil(64);
            layout.words = words.end;
            layout.columns.push(Column { signal, path, width, words });
        }
        Arc::new(layout)
    }

    /// The clock port of a core with these inputs, if it has one.
    pub fn clock(&self) -> Option<&'static str> {
        // Register stages have no reset.
        let mut signs = RESETS_AND_CLOCKS.into_iter().chain([("enable", "clk")]);
        signs.find_map(|(input, clock)| self.find(input).and(Some(clock)))
    }

    pub fn find(&self, path: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.path == path)
    }
}

#[derive(Clone)]
pub(crate) struct Rows {
    pub layout: Arc<Layout>,
    pub words: Vec<u64>,
}

impl Rows {
    pub fn new(layout: &Arc<Layout>) -> Self {
        Self { layout: layout.clone(), words: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.layout.words
    }

    /// Adds a row with what the device holds now.
    pub fn sample(&mut self, device: &dyn Device) {
        for column in &self.layout.columns {
            if column.width <= 64 {
                self.words.push(device.get_u64(column.signal));
            } else {
                self.words.extend(device.get(column.signal).words());
            }
        }
    }

    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.layout.words..][..self.layout.words]
    }

    pub fn get(&self, row: usize, column: &Column) -> Bits {
        let words = &self.row(row)[column.words.clone()];
        Bits::from_words(column.width, |word| words[word])
    }
}
