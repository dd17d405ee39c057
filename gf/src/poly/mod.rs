//! Polynomials in one variable.
