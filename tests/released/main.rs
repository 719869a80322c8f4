//! Programs written against a release. Each module uses all that its release made public, and is
//! never edited: it must build and pass as it is, with and without the default features.

mod first;
mod second;
mod third;
