// Forney's formula: the value of the error at each position p that the Chien search has flagged.
//
//   e = X^(1-c) Omega(1/X) / Lambda'(1/X)        with X = beta^p and c = FIRST_ROOT
//     = X^-c Omega(1/X) / Lambda_odd(1/X)        since x Lambda'(x) is the odd part of Lambda(x)
//
// The stages are the terms of both polynomials, their sums, and then those of the division. A
// factor that Omega and Lambda share cancels. The search's count, fail and last pass through.
//
// On each side, data moves on a rising edge with valid and ready high. A word's polynomials are
// taken together with its first beat from the search, and that beat waits for them.
module bch_forney #(
    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13,  // its primitive polynomial, x^M included
    parameter integer N = 15,  // symbols in a codeword, at most 2^M - 1
    parameter integer R = 4,  // parity symbols
    parameter integer FIRST_ROOT = 1,  // the roots are R powers of beta, from this one up
    parameter integer ROOT_STEP = 1,  // beta is this power of alpha
    parameter integer W = 1,  // symbols a beat, 1 to N
    parameter integer T = R < 2 ? 1 : R / 2  // errors that there is room for; do not override
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [(T+1)*M-1:0] in_locator,  // the coefficient of x^0 lowest
    input  wire [    T*M-1:0] in_evaluator,  // likewise
    input  wire               in_valid,
    output wire               in_ready,

    input  wire [          W-1:0] search_errors,  // a flag a symbol, the first highest
    input  wire [$clog2(T+1)-1:0] search_count,
    input  wire                   search_fail,
    input  wire                   search_last,
    input  wire                   search_valid,
    output wire                   search_ready,

    output wire [        W*M-1:0] out_errors,  // first symbol highest; 0 where there was no flag
    output wire [$clog2(T+1)-1:0] out_count,
    output wire                   out_fail,
    output wire                   out_last,
    output wire                   out_valid,
    input  wire                   out_ready
);
  bch_check `CODE u_check ();

`include "chain.vh"

  localparam integer STAGES = chain_steps(M - 1) + 3;
  localparam integer ODD_TERMS = (T + 1) / 2;
  localparam integer STATUS_BITS = $clog2(T + 1) + 2;

  function [ODD_TERMS*M-1:0] odd_part(input [(T+1)*M-1:0] polynomial);
    integer i;
    begin
      odd_part = 0;
      for (i = 0; i < ODD_TERMS; i = i + 1) odd_part[i*M+:M] = polynomial[(2*i+1)*M+:M];
    end
  endfunction

  reg first_q;  // the next beat begins a word
  reg [W-1:0] flags_q;
  reg [STAGES-1:0] valid_q;  // a bit for each stage, the first lowest
  reg [STAGES*STATUS_BITS-1:0] status_q;

  wire advance = !out_valid || out_ready;  // the stages move together
  wire take = search_valid && search_ready;

  assign in_ready = advance && first_q && search_valid;
  assign search_ready = advance && (!first_q || in_valid);
  assign {out_count, out_fail, out_last} = status_q[(STAGES-1)*STATUS_BITS+:STATUS_BITS];
  assign out_valid = valid_q[STAGES-1];

  wire [W*M-1:0] numerators, denominators;

  bch_terms #(
      .M(M), .POLY(POLY), .N(N), .ROOT_STEP(ROOT_STEP), .W(W), .TERMS(T), .LOWEST(FIRST_ROOT)
  ) u_evaluator (
      .clk(clk), .enable(take), .restart(first_q), .coefficients(in_evaluator), .values(numerators)
  );

  bch_terms #(
      .M(M), .POLY(POLY), .N(N), .ROOT_STEP(ROOT_STEP), .W(W),
      .TERMS(ODD_TERMS), .LOWEST(1), .STRIDE(2)
  ) u_odd_part (
      .clk(clk), .enable(take), .restart(first_q),
      .coefficients(odd_part(in_locator)), .values(denominators)
  );

  // Where there is no error the divider gets zeros, so it rests on most clocks.
  genvar l;
  generate
    for (l = 0; l < W && l < N; l = l + 1) begin : lane
      localparam integer PLACE = W - 1 - l;
      reg [M-1:0] numerator_q, denominator_q;

      always @(posedge clk)
        if (advance) begin
          numerator_q <= flags_q[PLACE] ? numerators[PLACE*M+:M] : 0;
          denominator_q <= flags_q[PLACE] ? denominators[PLACE*M+:M] : 0;
        end

      bch_gf_divider #(.M(M), .POLY(POLY)) u_divide (
          .clk(clk), .enable(advance),
          .dividend(numerator_q), .divisor(denominator_q), .quotient(out_errors[PLACE*M+:M])
      );
    end
  endgenerate

  always @(posedge clk) begin
    if (advance) begin
      flags_q <= take ? search_errors : 0;
      valid_q <= {valid_q[STAGES-2:0], take};
      status_q <= {status_q[(STAGES-1)*STATUS_BITS-1:0], search_count, search_fail, search_last};
    end
    if (take) first_q <= search_last;

    if (rst) begin
      first_q <= 1'b1;
      valid_q <= 0;
    end
  end
endmodule
