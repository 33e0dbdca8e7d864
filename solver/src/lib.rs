//! Finds, optimises and counts the models of a ground program.
