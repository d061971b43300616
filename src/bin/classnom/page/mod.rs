//! `show --raw --html`: one page that maps a class's bytes, and needs nothing but a browser.

mod data;
mod notes;
mod part;
mod summary;

use std::io::{self, Write};

use classnom::ClassFile;
use classnom::classpath::{Entry, charge_output};
use classnom::format::outline;
use classnom::resolve::{Listing, TextOptions};

use crate::console::Console;
use crate::json::json_in_html;
use crate::judge::Library;
use crate::raw::errors_of;
use crate::raw::layout::Layout;
use crate::selection::{Selection, Subject};

/// What the page costs at most for each byte of the class, in bytes of output.
const COST_PER_BYTE: usize = 100;

/// The page may load nothing, whatever a class holds.
const HEAD: &str = concat!(
    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" ",
    "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n",
    "<title>classnom</title>\n<style>\n",
    include_str!("assets/style.css"),
    "</style>\n",
    include_str!("assets/body.html"),
    "<script type=\"application/json\" id=\"data\">",
);

/// The scripts share one scope, and each starts on what those before it have set up.
const TAIL: &str = concat!(
    "</script>\n<script>\n\"use strict\";\n",
    include_str!("assets/model.js"),
    include_str!("assets/list.js"),
    include_str!("assets/selection.js"),
    include_str!("assets/bytes.js"),
    include_str!("assets/tree.js"),
    include_str!("assets/details.js"),
    include_str!("assets/search.js"),
    include_str!("assets/main.js"),
    "</script>\n</html>\n",
);

pub fn run(selection: &Selection, options: TextOptions<'_>, console: &mut Console) -> io::Result<()> {
    let Some(entry) = only_class(selection, console) else { return Ok(()) };
    let (class, damage) = ClassFile::parse_partial(entry.bytes());
    let (bytes, outline) = (entry.bytes(), outline(entry.bytes()));
    let layout =
        Layout { bytes, class: &class, listing: Listing::new(&class, options), items: &outline.items };
    let library = Library::open(&selection.input, console);
    let judge = library.judge();
    let (verdict, hierarchy) = (judge.verdict(&entry), judge.hierarchy_for(&entry));
    let data = data::Data::new(entry.source(), &layout, &verdict, &hierarchy);
    console.print_charged(|out| {
        let mut out = io::BufWriter::new(out);
        out.write_all(HEAD.as_bytes())?;
        json_in_html(&mut out, &data)?;
        out.write_all(TAIL.as_bytes())?;
        out.flush()
    })?;
    errors_of(&Subject::new(&entry, &class, damage.as_ref())).report(console, entry.source());
    Ok(())
}

/// The one class that is selected. If `--class` selects several copies of one, it is the first.
fn only_class(selection: &Selection, console: &mut Console) -> Option<Entry> {
    let name_of = |subject: &Subject<'_>| {
        // The page is made once the search is over, so it is paid for here. The class path reports a refusal.
        let _ = charge_output(COST_PER_BYTE * subject.bytes.len());
        subject.class.name().ok().map(|name| name.to_str_lossy().into_owned())
    };
    let mut first: Option<(Entry, Option<String>)> = None;
    let result = selection.for_each(console, name_of, |console, entry, name| {
        let Some((chosen, chosen_name)) = &first else {
            first = Some((entry, name));
            return Ok(());
        };
        let (chosen, other) = (chosen.source(), entry.source());
        if !selection.classes.is_empty() && name.is_some() && name == *chosen_name {
            console.warning(format_args!("the page shows {chosen}, and not the later copy {other}"));
            return Ok(());
        }
        console.wrong_usage(format_args!(
            "a page shows one class, but there are several, such as {chosen} and {other}; \
             choose one with --class and its qualified name"
        ));
        Err(io::ErrorKind::Interrupted.into())
    });
    // The sink writes nothing, so its only error is the one that stops the search.
    result.ok().and(first).map(|(entry, _)| entry)
}
