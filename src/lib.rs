//! Reads JVM class files.

#[cfg(feature = "classpath")]
pub mod classpath;
