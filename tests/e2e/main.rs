//! The commands and the public library, as users meet them. One module a topic.

mod sandbox;
