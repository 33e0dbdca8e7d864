//! Grounds PS+ and ASP source.
