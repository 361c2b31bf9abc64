    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13,  // its primitive polynomial, x^M included
    parameter integer N = 15,  // symbols in a codeword, at most 2^M - 1
    parameter integer R = 4,  // parity symbols
    parameter integer FIRST_ROOT = 1,  // the roots are R powers of beta, from this one up
    parameter integer ROOT_STEP = 1,  // beta is this power of alpha
    parameter integer W = 1  // symbols a beat, 1 to N
