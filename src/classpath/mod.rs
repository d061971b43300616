//! Folders, archives and runtime images, as named class bytes.
