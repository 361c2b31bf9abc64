//! What the long measurements share: their threads, and a line that shows how far they are.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::error::{Error, Result};
use crate::number::within;
use crate::output;

const SPINNER_TICK: Duration = Duration::from_millis(200);
const FIRST_LOG_LINE: Duration = Duration::from_secs(2);
const LONGEST_SILENCE: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub(crate) struct ThreadArgs {
    /// Work on N threads; the results do not depend on it [default: one for each processor]
    #[arg(long, value_name = "N", value_parser = within::<usize>(1..=1024))]
    threads: Option<usize>,
}

impl ThreadArgs {
    /// Does `work`, whose parallel iterators then use that many threads.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).build();
        let pool = pool.map_err(|cause| Error::bad_input(format!("{cause}; lower --threads")))?;
        Ok(pool.install(work))
    }
}

/// The latest news on stderr: one line that changes on a terminal, and ever rarer lines in a log.
pub(crate) struct StatusLine(Option<(Sender<String>, JoinHandle<()>)>);

impl StatusLine {
    pub(crate) fn new(quiet: bool) -> Self {
        Self((!quiet).then(|| {
            let (sender, news) = mpsc::channel();
            (sender, thread::spawn(move || show(&news)))
        }))
    }

    pub(crate) fn set(&self, text: String) {
        if let Some((sender, _)) = &self.0 {
            // Only a dead display refuses, and the work goes on without it.
            let _ = sender.send(text);
        }
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        if let Some((sender, display)) = self.0.take() {
            drop(sender);
            let _ = display.join();
        }
    }
}

fn show(news: &mpsc::Receiver<String>) {
    let spinner = io::stderr().is_terminal().then(ProgressBar::new_spinner);
    let (start, mut text, mut due) = (Instant::now(), String::new(), FIRST_LOG_LINE);
    loop {
        match news.recv_timeout(SPINNER_TICK) {
            Ok(latest) => text = latest,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return spinner.iter().for_each(ProgressBar::finish_and_clear);
            }
        }
        let elapsed = start.elapsed();
        let line = format!("[{} s] {text}", elapsed.as_secs());
        if let Some(spinner) = &spinner {
            spinner.set_message(line);
        } else if elapsed >= due {
            output::note(line);
            due = elapsed + elapsed.min(LONGEST_SILENCE);
        }
    }
}
