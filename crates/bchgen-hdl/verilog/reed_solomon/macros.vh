// The sources that both libraries share, read as the Reed-Solomon library.
`define REED_SOLOMON
`define B M
`define BITS(symbols) symbols*M
`define CODE #( \
      .M(M), .POLY(POLY), .N(N), .R(R), .FIRST_ROOT(FIRST_ROOT), .ROOT_STEP(ROOT_STEP), .W(W) \
  )
