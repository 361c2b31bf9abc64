// The cyclic Chien search: the symbol at x^p is in error when Lambda(beta^-p) = 0.
//
// Register i holds the term Lambda[i] beta^(-ip) for the first position p of a beat. It starts at
// p = N-1 and is multiplied by beta^(iW) each clock. Three stages follow one another: the terms,
// a flag for each lane whose terms sum to zero, and the count of those roots. The word fails
// unless that count is the register length L, which can exceed the degree of the locator.
//
// On either side, data moves on a rising edge with valid and ready high. Each locator gives
// ceil(N / W) beats, the first offered 2 edges after it is taken. The next locator is taken as the
// terms of the last beat move on, so that words can follow with no gap.
module bch_chien #(
`ifdef REED_SOLOMON
    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13,  // its primitive polynomial, x^M included
    parameter integer N = 15,  // symbols in a codeword, at most 2^M - 1
    parameter integer R = 4,  // parity symbols
    parameter integer ROOT_STEP = 1,  // beta is this power of alpha
    parameter integer W = 1,  // symbols a beat, 1 to N
    parameter integer T = R < 2 ? 1 : R / 2  // errors that there is room for; do not override
`else
    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13,  // its primitive polynomial, x^M included
    parameter integer N = 15,  // bits in a codeword, at most 2^M - 1
    parameter integer T = 2,  // errors corrected
    parameter integer W = 1  // bits a beat, 1 to N
`endif
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [  (T+1)*M-1:0] in_locator,  // the coefficient of x^0 lowest, and not zero
    input  wire [$clog2(T+1):0] in_length,
    input  wire                 in_valid,
    output wire                 in_ready,

    output wire [          W-1:0] out_errors,  // a flag a symbol, the first highest; 0 if spare
    output wire [$clog2(T+1)-1:0] out_count,  // errors up to and including this beat
    output wire                   out_fail,  // only ever high on the last beat
    output wire                   out_last,
    output wire                   out_valid,
    input  wire                   out_ready
);
`ifdef REED_SOLOMON
  bch_check #(.M(M), .POLY(POLY), .N(N), .R(R), .ROOT_STEP(ROOT_STEP), .W(W)) u_check ();

`else
  bch_check `CODE u_check ();

  localparam integer ROOT_STEP = 1;  // beta is alpha
`endif
  localparam integer ORDER = (1 << M) - 1;
  localparam integer LAST_BEAT = (N - 1) / W;
  localparam integer BEAT_BITS = 0 < W && W < N ? $clog2(LAST_BEAT + 1) : 1;
  localparam integer COUNT_BITS = $clog2(T + 1);
  localparam integer LOOP_LIMIT = 1024;  // much longer generate loops stop Verilator

`include "exponents.vh"

  function [M-1:0] sum(input [(T+1)*M-1:0] terms);
    integer index;
    begin
      sum = 0;
      for (index = 0; index <= T; index = index + 1) sum = sum ^ terms[index*M+:M];
    end
  endfunction

  function [COUNT_BITS:0] ones(input [W-1:0] flags);
    integer index;
    begin
      ones = 0;
      for (index = 0; index < W; index = index + 1)
        ones = ones + {{COUNT_BITS{1'b0}}, flags[index]};
    end
  endfunction

  reg [BEAT_BITS-1:0] beat_q;
  reg terms_valid_q, roots_valid_q, errors_valid_q;
  reg roots_last_q, errors_last_q;
  reg [COUNT_BITS:0] terms_length_q, roots_length_q, errors_length_q;
  reg [COUNT_BITS:0] count_q;
  reg [W-1:0] errors_q;
  wire [W-1:0] roots;

  wire advance = !errors_valid_q || out_ready;  // the stages move together
  wire terms_last = beat_q == LAST_BEAT[BEAT_BITS-1:0];
  wire load = in_valid && in_ready;
  wire step = advance && terms_valid_q;

  assign in_ready = advance && (!terms_valid_q || terms_last);
  assign out_errors = errors_q;
  assign out_count = count_q[COUNT_BITS-1:0];
  assign out_fail = errors_last_q && count_q != errors_length_q;
  assign out_last = errors_last_q;
  assign out_valid = errors_valid_q;

  // The bounds of N keep an absurd T or W from stalling a tool before it reports the check.
  genvar i, base, l;
  generate
    for (i = 0; i <= T && i < N; i = i + 1) begin : term
      reg [M-1:0] term_q;
      wire [M-1:0] first, next;

      bch_gf_linear #(.M(M), .POLY(POLY), .START(times(ROOT_STEP, -i * (N - 1)))) u_start (
          .x(in_locator[i*M+:M]), .y(first)
      );
      bch_gf_linear #(.M(M), .POLY(POLY), .START(times(ROOT_STEP, i * W))) u_cycle (
          .x(term_q), .y(next)
      );

      always @(posedge clk) if (load || step) term_q <= load ? first : next;
    end

    for (base = 0; base < W && base < N; base = base + LOOP_LIMIT) begin : group
      for (l = base; l < W && l < base + LOOP_LIMIT; l = l + 1) begin : lane
        localparam SPARE = LAST_BEAT * W + l >= N;  // in the last beat, it is past the word
        wire [(T+1)*M-1:0] terms_here;
        reg root_q;

        for (i = 0; i <= T && i < N; i = i + 1) begin : offset
          bch_gf_linear #(.M(M), .POLY(POLY), .START(times(ROOT_STEP, i * l))) u_scale (
              .x(term[i].term_q), .y(terms_here[i*M+:M])
          );
        end

        always @(posedge clk) if (step) root_q <= sum(terms_here) == 0 && !(SPARE && terms_last);
        assign roots[W-1-l] = root_q;
      end
    end
  endgenerate

  always @(posedge clk) begin
    if (in_ready) terms_valid_q <= in_valid;
    if (advance) {errors_valid_q, roots_valid_q} <= {roots_valid_q, terms_valid_q};

    if (load) terms_length_q <= in_length;

    if (step) begin
      beat_q <= terms_last ? 0 : beat_q + 1'b1;
      roots_last_q <= terms_last;
      roots_length_q <= terms_length_q;
    end

    if (advance && roots_valid_q) begin
      errors_q <= roots;
      count_q <= (errors_last_q ? 0 : count_q) + ones(roots);
      errors_last_q <= roots_last_q;
      errors_length_q <= roots_length_q;
    end

    if (rst) begin
      {terms_valid_q, roots_valid_q, errors_valid_q} <= 0;
      beat_q <= 0;
      errors_last_q <= 1'b1;  // so that the first beat starts the count afresh
    end
  end
endmodule
