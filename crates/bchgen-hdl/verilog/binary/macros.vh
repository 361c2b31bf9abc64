// The sources that both libraries share, read as the binary library.
`define B 1
`define BITS(symbols) symbols
`define CODE #(.M(M), .POLY(POLY), .N(N), .T(T), .W(W))
