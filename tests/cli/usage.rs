//! What all commands share.

use crate::run::{command, fine, piped};

#[test]
fn wrong_usage_is_status_2() {
    for arguments in ["", "show", "find .", "show --jobs 0 .", "check --allow nothing .", "dump --raw ."] {
        let run = piped(arguments, &[]);
        assert_eq!((run.status, &*run.out), (2, ""), "{arguments}");
    }
}

#[test]
fn a_class_that_is_not_there_is_status_1() {
    let run = piped("dump --class Point --class Absent .", &[]);
    assert_eq!((run.status, run.json().len(), &*run.err), (1, 1, "error: no class is named Absent\n"));
}

#[test]
fn the_output_is_the_same_for_any_number_of_jobs() {
    for subcommand in ["show --code", "dump", "check", "find --annotation A"] {
        let with = |jobs| fine(&format!("{subcommand} --release 25 --jobs {jobs} . . .")).out;
        assert!(with(1) == with(5), "{subcommand}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for arguments in ["show --raw .", "dump --code .", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]), "{arguments}");
    }
}

#[test]
fn a_limit_can_be_set() {
    let run = piped("show --max-entry-size 100 sample/Point.class", &[]);
    assert_eq!((run.status, &*run.out), (1, ""));
    assert!(run.err.contains("100"), "{}", run.err);
}

#[test]
fn help_has_examples_and_completions_have_the_flags() {
    for subcommand in ["", "show", "dump", "check", "link", "find"] {
        assert!(
            fine(&format!("{subcommand} --help"))
                .out
                .contains(&format!("Examples:\n  classnom {subcommand}"))
        );
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(fine(&format!("completions {shell}")).out.contains("subtype-of"));
    }
}

#[test]
fn a_wrong_number_of_jobs_is_explained_in_words() {
    assert!(piped("show --jobs 0 .", &[]).err.contains("it must be a number from 1 to 65535"));
}
