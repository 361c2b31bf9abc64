// A constant linear map into GF(2^M): y is the sum of alpha^(START + STEP b) over the set bits b
// of x. Each bit of y is one XOR over a row of a matrix that is worked out at elaboration.
//
//   STEP = 1              y = alpha^START x
//   STEP = 2, START = 0   y = x^2
//   STEP = j, START = 0   y = x(alpha^j), with x read as a binary polynomial
//
// With B above 1, b counts symbols of B bits, and each weight multiplies a whole symbol.
module bch_gf_linear #(
    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13,  // its primitive polynomial, x^M included
    parameter integer BITS = M,  // bits of x
    parameter integer START = 0,  // may be negative
    parameter integer STEP = 1,
    parameter integer B = 1  // bits a symbol
) (
    input  wire [BITS-1:0] x,
    output wire [   M-1:0] y
);
  localparam integer ORDER = (1 << M) - 1;

`include "field.vh"

  function [M*BITS-1:0] matrix(input integer first, input integer ratio);
    integer weight, column, b, r;
    begin
      matrix = 0;
      weight = first;
      for (b = 0; b < BITS; b = b + 1) begin
        if (b % B == 0) begin
          column = weight;
          weight = gf_product(weight, ratio);
        end else column = gf_product(column, 2);
        for (r = 0; r < M; r = r + 1) matrix[r*BITS+b] = column[r];
      end
    end
  endfunction

  localparam integer FIRST = alpha_to((START % ORDER + ORDER) % ORDER);
  localparam [M*BITS-1:0] ROWS = matrix(FIRST, alpha_to(STEP));

  genvar i;
  generate
    for (i = 0; i < M; i = i + 1) begin : row
      assign y[i] = ^(x & ROWS[(i+1)*BITS-1:i*BITS]);
    end
  endgenerate
endmodule
