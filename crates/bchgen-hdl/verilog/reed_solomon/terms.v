// The value of a polynomial at beta^-p, for W positions p a clock, from p = N-1 down.
//
// Coefficient i belongs to the power e = LOWEST + STRIDE i, and its register holds the term
// coefficient[i] beta^(-ep) for the first position of a beat.
module bch_terms #(
    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13,  // its primitive polynomial, x^M included
    parameter integer N = 15,  // symbols in a codeword, at most 2^M - 1
    parameter integer ROOT_STEP = 1,  // beta is this power of alpha
    parameter integer W = 1,  // symbols a beat, 1 to N
    parameter integer TERMS = 1,
    parameter integer LOWEST = 0,
    parameter integer STRIDE = 1
) (
    input wire clk,
    input wire enable,  // move to the next beat
    input wire restart,  // which is the first of a word, so take the coefficients

    input  wire [TERMS*M-1:0] coefficients,  // that of the lowest power lowest
    output wire [    W*M-1:0] values  // first position highest
);
  bch_check #(.M(M), .POLY(POLY), .N(N), .R(1), .ROOT_STEP(ROOT_STEP), .W(W)) u_check ();

  localparam integer ORDER = (1 << M) - 1;

`include "exponents.vh"

  function [M-1:0] sum(input [TERMS*M-1:0] addends);
    integer index;
    begin
      sum = 0;
      for (index = 0; index < TERMS; index = index + 1) sum = sum ^ addends[index*M+:M];
    end
  endfunction

  // The bounds of N keep an absurd R or W from stalling a tool before it reports the check.
  genvar i, l;
  generate
    for (i = 0; i < TERMS && i < N; i = i + 1) begin : term
      localparam integer RATIO = times(ROOT_STEP, LOWEST + STRIDE * i);  // beta^e is alpha^RATIO
      reg [M-1:0] term_q;
      wire [M-1:0] start, next;

      bch_gf_linear #(.M(M), .POLY(POLY), .START(times(RATIO, 1 - N))) u_start (
          .x(coefficients[i*M+:M]), .y(start)
      );
      bch_gf_linear #(.M(M), .POLY(POLY), .START(times(RATIO, W))) u_cycle (.x(term_q), .y(next));

      always @(posedge clk) if (enable) term_q <= restart ? start : next;
    end

    for (l = 0; l < W && l < N; l = l + 1) begin : lane
      wire [TERMS*M-1:0] terms_here;

      for (i = 0; i < TERMS && i < N; i = i + 1) begin : offset
        bch_gf_linear #(
            .M(M), .POLY(POLY), .START(times(ROOT_STEP, times(LOWEST + STRIDE * i, l)))
        ) u_scale (.x(term[i].term_q), .y(terms_here[i*M+:M]));
      end

      assign values[(W-1-l)*M+:M] = sum(terms_here);
    end
  endgenerate
endmodule
