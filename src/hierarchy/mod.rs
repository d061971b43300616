//! Class bytes by name, to supertypes and resolved members.
