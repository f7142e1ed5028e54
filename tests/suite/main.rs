//! All integration tests, in one program so that the dependencies are linked once.

mod commands;
mod files;
mod imports;
mod library;
mod pipeline;
mod support;
