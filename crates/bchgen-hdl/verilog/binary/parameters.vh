    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13,  // its primitive polynomial, x^M included
    parameter integer N = 15,  // bits in a codeword, at most 2^M - 1
    parameter integer T = 2,  // errors corrected
    parameter integer W = 1  // bits a beat, 1 to N
