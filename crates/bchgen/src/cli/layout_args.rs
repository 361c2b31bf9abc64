//! The flags that say where the words lie in the records of a raw file.

use std::path::PathBuf;

use crate::cli::layout_table;
use crate::error::Result;
use crate::formats::layout::{LONGEST_RECORD, Layout, Page};
use crate::formats::number::within;
use crate::formats::output::shell_word;
use crate::formats::words::HEADING;

/// Each of them makes `--format bin` the default.
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct LayoutArgs {
    /// The file holds flash pages, as 2048+64: whole sectors, then a spare area with their parities side by side
    #[arg(long, value_name = "MAIN+SPARE", help_heading = HEADING, conflicts_with = "layout")]
    page: Option<Page>,
    /// The parities start so many bytes into the spare area [default: they end with it]
    #[arg(long, value_name = "OFFSET", help_heading = HEADING, requires = "page", conflicts_with = "layout")]
    #[arg(value_parser = within::<usize>(0..=LONGEST_RECORD as u64))]
    parity_at: Option<usize>,
    /// The file holds records, as the layout table of this .toml file describes them [default: that of CODE]
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    layout: Option<PathBuf>,
}

impl LayoutArgs {
    pub(crate) fn resolve(&self) -> Result<Option<Layout>> {
        let page = self.page.map(|page| Layout::Page(Page { parity_at: self.parity_at, ..page }));
        let table = |path: &PathBuf| Ok(Layout::Table(layout_table::read(path)?, path.display().to_string()));
        self.layout.as_ref().map(table).or(page.map(Ok)).transpose()
    }

    /// The flags as they were given.
    pub(crate) fn flags(&self) -> impl Iterator<Item = String> {
        let page = self.page.map(|page| format!("--page {page}"));
        let parity_at = self.parity_at.map(|offset| format!("--parity-at {offset}"));
        let layout = self.layout.as_deref().map(|path| format!("--layout {}", shell_word(path)));
        [page, parity_at, layout].into_iter().flatten()
    }
}
