//! Runs outside programs, with a time limit and errors that name the cause.

mod catalogue;
mod coprocess;
mod error;
mod process;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use crate::cleanup::{Scratch, scratch_advice};
use crate::sync::lock;
pub use catalogue::Tool;
use catalogue::{is_on_path, version_in};
pub use coprocess::Coprocess;
pub use error::ToolError;
use process::Running;

/// An error quotes this many lines of what a tool printed.
const QUOTED_LINES: usize = 12;
const LONGEST_POLL_INTERVAL: Duration = Duration::from_millis(20);
const VERSION_LIMIT: Duration = Duration::from_secs(60);

/// How a program ended.
#[derive(Clone, Debug)]
pub struct Finished {
    /// Its exit status.
    pub status: ExitStatus,
    /// What it printed as results.
    pub stdout: String,
    /// What it printed as diagnostics.
    pub stderr: String,
}

impl Tool {
    /// A command to add arguments to, and then to give to [`run`](Self::run).
    pub fn command(&self) -> Command {
        Command::new(self.program)
    }

    /// Runs a command to its end and returns its stdout. Any status but success is an error.
    pub fn run(&self, command: &mut Command, limit: Duration) -> Result<String, ToolError> {
        self.run_without(command, limit, |_| false)
    }

    /// As [`run`](Self::run), but a line on stderr that `is_fatal` is a failure too.
    pub fn run_without(
        &self,
        command: &mut Command,
        limit: Duration,
        is_fatal: fn(&str) -> bool,
    ) -> Result<String, ToolError> {
        let Finished { status, stdout, stderr } = self.attempt(command, limit)?;
        if status.success() {
            return stderr
                .lines()
                .find(|line| is_fatal(line))
                .map_or(Ok(stdout), |line| Err(self.failed(line)));
        }
        Err(self.failed(format!("{status}{}", excerpt(&format!("{stdout}\n{stderr}")))))
    }

    /// Runs a command to its end, for a caller that judges the status itself.
    pub fn attempt(&self, command: &mut Command, limit: Duration) -> Result<Finished, ToolError> {
        self.check_version()?;
        self.wait_for(command, limit)
    }

    fn wait_for(&self, command: &mut Command, limit: Duration) -> Result<Finished, ToolError> {
        // Files, unlike pipes, never fill up, and no grandchild can keep them open for ever.
        let (mut stdout, mut stderr) = (self.capture()?, self.capture()?);
        command.stdin(Stdio::null()).stdout(self.share(&stdout)?).stderr(self.share(&stderr)?);
        let mut running = self.spawn(command)?;
        let (start, mut nap) = (Instant::now(), Duration::from_millis(1));
        loop {
            if let Some(status) = running.child.0.try_wait().map_err(|error| self.failed(error))? {
                return Ok(Finished { status, stdout: contents(&mut stdout), stderr: contents(&mut stderr) });
            }
            if start.elapsed() >= limit {
                return Err(ToolError::TimedOut { program: self.program, limit });
            }
            thread::sleep(nap);
            nap = LONGEST_POLL_INTERVAL.min(nap * 2);
        }
    }

    /// Starts a program that answers requests on its stdin and stdout.
    pub fn start_coprocess(&self, command: &mut Command) -> Result<Coprocess, ToolError> {
        let stderr = self.capture()?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(self.share(&stderr)?);
        Ok(Coprocess::new(*self, self.spawn(command)?, stderr))
    }

    fn check_version(&self) -> Result<(), ToolError> {
        static CHECKED: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
        let Some((least, flag)) = self.least.filter(|_| !lock(&CHECKED).contains(self.program)) else {
            return Ok(());
        };
        let said = self.wait_for(self.command().arg(flag), VERSION_LIMIT)?;
        // What a broken program prints may hold any number, such as the version of a library that it lacks.
        let found = version_in(&(said.stdout + &said.stderr)).filter(|_| said.status.success());
        if let Some((_, found)) =
            found.filter(|found| version_in(least).is_some_and(|least| found.0 < least.0))
        {
            return Err(ToolError::TooOld { tool: Box::new(*self), found, least });
        }
        lock(&CHECKED).insert(self.program);
        Ok(())
    }

    fn spawn(&self, command: &mut Command) -> Result<Running, ToolError> {
        let scratch = Scratch::new().map_err(|error| self.lacks_scratch(error))?;
        Running::start(command, scratch).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound if !is_on_path(self.program) => ToolError::Missing(Box::new(*self)),
            io::ErrorKind::NotFound => {
                self.failed("it is on PATH, but its interpreter or its working folder is gone")
            }
            _ => self.failed(format!("it cannot be started: {error}")),
        })
    }

    fn capture(&self) -> Result<File, ToolError> {
        tempfile::tempfile().map_err(|error| self.lacks_scratch(error))
    }

    fn lacks_scratch(&self, error: io::Error) -> ToolError {
        self.failed(format!("{error}; {}", scratch_advice()))
    }

    fn share(&self, file: &File) -> Result<File, ToolError> {
        file.try_clone().map_err(|error| self.failed(error))
    }
}

fn contents(file: &mut File) -> String {
    let mut bytes = Vec::new();
    // Whatever could be read is still worth showing.
    let _ = file.rewind().and_then(|()| file.read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The lines from the first error on, or else the last lines, each indented on a line of its own.
fn excerpt(log: &str) -> String {
    let lines: Vec<&str> = log.lines().filter(|line| !line.trim().is_empty()).collect();
    let is_error = |line: &&str| ["error:", "%error"].iter().any(|mark| line.to_lowercase().contains(mark));
    let first = lines.iter().position(is_error).unwrap_or(lines.len().saturating_sub(QUOTED_LINES));
    lines[first..].iter().take(QUOTED_LINES).flat_map(|line| ["\n  ", line]).collect()
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    const LIMIT: Duration = Duration::from_secs(60);

    fn tool(program: &'static str) -> Tool {
        Tool::named(program)
    }

    #[test]
    fn arguments_reach_the_program_untouched() {
        let echo = tool("echo");
        assert_eq!(echo.run(echo.command().arg("a b; $HOME"), LIMIT).unwrap(), "a b; $HOME\n");
    }

    #[test]
    fn a_missing_tool_comes_with_its_install_command() {
        let absent = tool("bchgen-no-such-program");
        let message = absent.run(&mut absent.command(), LIMIT).unwrap_err().to_string();
        assert!(message.contains("not installed") && message.contains("; install it"), "{message}");
    }

    #[test]
    fn a_failure_quotes_the_tool() {
        let cat = tool("cat");
        let message = cat.run(cat.command().arg("no such file.v"), LIMIT).unwrap_err().to_string();
        assert!(message.starts_with("cat failed") && message.contains("no such file.v"), "{message}");
        assert!(!message.contains("install"), "{message}");
    }

    #[test]
    fn a_tool_is_stopped_at_its_limit() {
        let (sleep, limit) = (tool("sleep"), Duration::from_millis(30));
        assert!(matches!(sleep.run(sleep.command().arg("600"), limit), Err(ToolError::TimedOut { .. })));
        let mut silent = sleep.start_coprocess(sleep.command().arg("600")).unwrap();
        assert!(matches!(silent.ask(&[0; 1 << 20], 1, limit), Err(ToolError::TimedOut { .. })));
    }

    #[test]
    fn a_conversation_carries_more_than_a_pipe_holds() {
        let (cat, request) = (tool("cat"), vec![7; 1 << 20]);
        let mut coprocess = cat.start_coprocess(&mut cat.command()).unwrap();
        for _ in 0..2 {
            assert!(coprocess.ask(&request, request.len(), LIMIT).unwrap() == request);
        }
    }

    #[test]
    fn an_excerpt_starts_at_the_first_error() {
        assert_eq!(excerpt("banner\n\n%Error: a.v:3\n  detail"), "\n  %Error: a.v:3\n    detail");
    }
}
