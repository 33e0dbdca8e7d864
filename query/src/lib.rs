//! Goal-directed answer set programming, without grounding.
