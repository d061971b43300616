//! Results on standard output; errors, warnings and progress on standard error; the exit status.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use classnom::classpath::{self, Entry, ErrorKind, Progress, charge_output};
use classnom::resolve::escape;
use indicatif::{ProgressBar, ProgressStyle};

pub use crate::json::json_line;

pub const ERROR: Style = AnsiColor::Red.on_default().bold();
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();

/// A run that is over sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);
const BAR_STEPS: u64 = 1000;
/// What a line on standard error costs besides its text, in bytes of output.
const DIAGNOSTIC_COST: usize = 1000;

pub struct Console {
    out: BufWriter<AutoStream<StdoutLock<'static>>>,
    is_colored: bool,
    is_terminal: bool,
    /// When to show the bar; never if standard error is no terminal.
    bar_due: Option<Instant>,
    bar: Option<ProgressBar>,
    status: u8,
    has_seen_class: bool,
    paths_without_classes: Vec<classpath::Error>,
}

impl Console {
    pub fn new() -> Self {
        let stdout = io::stdout();
        let is_colored = AutoStream::choice(&stdout) != ColorChoice::Never;
        // Styles are left out at the source, which spares a pass over all output to strip them.
        let choice = if is_colored { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
        Self {
            is_terminal: stdout.is_terminal(),
            out: BufWriter::with_capacity(1 << 16, AutoStream::new(stdout.lock(), choice)),
            is_colored,
            bar_due: io::stderr().is_terminal().then(|| Instant::now() + PATIENCE),
            bar: None,
            status: 0,
            has_seen_class: false,
            paths_without_classes: Vec::new(),
        }
    }

    /// `style`, if standard output takes colour.
    pub fn style(&self, style: Style) -> Style {
        if self.is_colored { style } else { Style::new() }
    }

    /// Prints whole lines, and counts them against the limit on the output of the input file at hand. Past
    /// that it drops the remaining lines, and the class path reports the limit.
    pub fn print(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        self.print_charged(|out| {
            let mut lines = ChargedLines { out, is_refusing: false };
            write(&mut lines).or_else(|error| if lines.is_refusing { Ok(()) } else { Err(error) })
        })
    }

    /// Prints what has already been counted.
    pub fn print_charged(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if !self.is_terminal {
            return write(&mut self.out);
        }
        around_bar(self.bar.as_ref(), || write(&mut self.out).and_then(|()| self.out.flush()))
    }

    pub fn error(&mut self, message: impl Display) {
        self.fail();
        self.diagnose(ERROR, "error", &message);
    }

    /// An error that makes the exit status 2.
    pub fn wrong_usage(&mut self, message: impl Display) {
        self.error(message);
        self.status = 2;
    }

    /// Names a path, an archive or an entry that could not be read, or was passed over.
    pub fn report(&mut self, error: &classpath::Error) {
        match error.kind() {
            ErrorKind::NoClasses if self.has_seen_class => self.warning(error),
            ErrorKind::NoClasses => self.paths_without_classes.push(error.clone()),
            ErrorKind::OtherExtensions => {
                self.warning(format_args!("{error} (--other-extensions reads them)"))
            }
            kind => match options_that_raise(kind) {
                Some(options) => self.error(format_args!("{error} (raise it with {options})")),
                None => self.error(error),
            },
        }
    }

    /// A path without classes is an error only as long as no other path has any.
    pub fn saw_class(&mut self) {
        self.has_seen_class = true;
        std::mem::take(&mut self.paths_without_classes).iter().for_each(|path| self.warning(path));
    }

    pub fn warning(&self, message: impl Display) {
        self.diagnose(WARNING, "warning", &message);
    }

    pub fn warn_about(&self, entry: &Entry) {
        entry
            .warnings()
            .iter()
            .for_each(|warning| self.warning(format_args!("{}: {warning}", entry.source())));
    }

    /// Makes the exit status 1.
    pub fn fail(&mut self) {
        self.status = self.status.max(1);
    }

    pub fn advance(&mut self, progress: Progress) {
        if self.bar_due.take_if(|due| Instant::now() >= *due).is_some() {
            let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {msg}");
            self.bar = style.ok().map(|style| ProgressBar::new(BAR_STEPS).with_style(style));
        }
        if let Some(bar) = self.bar.as_ref().filter(|_| progress.results().is_multiple_of(64)) {
            bar.set_position((progress.fraction() * BAR_STEPS as f64) as u64);
            bar.set_message(format!("{} classes", progress.results()));
        }
    }

    pub fn finish(mut self, result: io::Result<()>) -> ExitCode {
        self.bar.take().iter().for_each(ProgressBar::finish_and_clear);
        std::mem::take(&mut self.paths_without_classes).iter().for_each(|path| self.error(path));
        match result.and_then(|()| self.out.flush()) {
            // The reader has all that it wants, as `head` does.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            Err(error) => self.error(format_args!("cannot write the output: {error}")),
            Ok(()) => {}
        }
        ExitCode::from(self.status)
    }

    fn diagnose(&self, style: Style, label: &str, message: &dyn Display) {
        let line = format!("{style}{label}:{style:#} {}\n", escape(&message.to_string()));
        // Standard error has no buffer, so its lines cost more. The class path reports the limit itself.
        let _ = charge_output(line.len() + DIAGNOSTIC_COST);
        // There is nowhere left to say that standard error is closed.
        let _ = around_bar(self.bar.as_ref(), || anstream::stderr().write_all(line.as_bytes()));
    }
}

/// Whether [`Console::report`] takes the error for something that could not be read.
pub fn is_failure(error: &classpath::Error) -> bool {
    !matches!(error.kind(), ErrorKind::NoClasses | ErrorKind::OtherExtensions)
}

fn options_that_raise(limit: ErrorKind) -> Option<&'static str> {
    match limit {
        ErrorKind::TooLarge => Some("--max-entry-size or --max-archive-size"),
        ErrorKind::TooDeep => Some("--max-nesting"),
        ErrorKind::TooMuchExpansion => Some("--max-expansion"),
        ErrorKind::TooMuchWork => Some("--max-work"),
        _ => None,
    }
}

struct ChargedLines<'o> {
    out: &'o mut dyn Write,
    /// The limit is passed, and the last line is whole.
    is_refusing: bool,
}

impl Write for ChargedLines<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_refusing {
            return Err(io::ErrorKind::QuotaExceeded.into());
        }
        self.out.write_all(bytes)?;
        self.is_refusing = charge_output(bytes.len()).is_err() && bytes.ends_with(b"\n");
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn around_bar<T>(bar: Option<&ProgressBar>, write: impl FnOnce() -> T) -> T {
    match bar {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Stops the reading when the output fails.
pub fn go_on(result: io::Result<()>) -> ControlFlow<io::Error> {
    result.map_or_else(ControlFlow::Break, ControlFlow::Continue)
}

/// The reverse of [`go_on`].
pub fn outcome(flow: ControlFlow<io::Error>) -> io::Result<()> {
    flow.break_value().map_or(Ok(()), Err)
}
