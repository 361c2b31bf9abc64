// y = a b in GF(2^M): the sum of a alpha^i over the set bits i of b.
module bch_gf_multiplier #(
    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13  // its primitive polynomial, x^M included
) (
    input  wire [M-1:0] a,
    input  wire [M-1:0] b,
    output wire [M-1:0] y
);
  function [M-1:0] product(input [M-1:0] left, input [M-1:0] right);
    reg [M-1:0] multiple;
    integer i;
    begin
      product = 0;
      multiple = left;
      for (i = 0; i < M; i = i + 1) begin
        product = product ^ (right[i] ? multiple : 0);
        multiple = (multiple << 1) ^ (multiple[M-1] ? POLY[M-1:0] : 0);
      end
    end
  endfunction

  assign y = product(a, b);
endmodule
