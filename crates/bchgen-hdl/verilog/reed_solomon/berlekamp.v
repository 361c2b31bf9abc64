// The Berlekamp-Massey algorithm, without inversion: from the syndromes to the error locator
// Lambda(x), its register length L, and the error evaluator Omega(x) = S(x) Lambda(x) mod x^R.
//
//   Lambda = 1, B = x, Omega = 0, A = 1, gamma = 1, L = 0
//   for k = 0 .. R-1:
//     Delta = the sum of Lambda[i] S(k-i)                                  discrepancy
//     if Delta != 0 and 2L <= k: B' = x Lambda, A' = x Omega, gamma' = Delta, L' = k+1-L
//     else:                      B' = x B,      A' = x A
//     Lambda' = gamma Lambda + Delta B,  Omega' = gamma Omega + Delta A    update
//
// An update takes T+1 clocks, in which the polynomials rotate once past four multipliers, highest
// coefficient first. A fifth follows a clock behind, and sums the next discrepancy. Locator and
// evaluator come out scaled by one nonzero constant, which changes no root and no error value. If
// 2L > R the word cannot be corrected, and the locator has fewer than L roots.
//
// On either side, data moves on a rising edge with valid and ready high. The result is offered
// R(T+2) edges after the syndromes are taken and holds until taken; then in_ready rises again.
module bch_berlekamp #(
    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13,  // its primitive polynomial, x^M included
    parameter integer R = 4,  // parity symbols
    parameter integer T = R < 2 ? 1 : R / 2  // errors that there is room for; do not override
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [R*M-1:0] in_syndromes,  // S(0) lowest
    input  wire           in_valid,
    output wire           in_ready,

    output wire [  (T+1)*M-1:0] out_locator,  // the coefficient of x^0 lowest
    output wire [      T*M-1:0] out_evaluator,  // likewise
    output wire [$clog2(T+1):0] out_length,
    output wire                 out_valid,
    input  wire                 out_ready
);
  bch_check #(.M(M), .POLY(POLY), .N((1 << M) - 1), .R(R)) u_check ();

  localparam integer COUNT_BITS = $clog2(T + 1);
  localparam integer LAST_ITERATION = R - 1;
  localparam [1:0] IDLE = 0, DISCREPANCY = 1, UPDATE = 2, DONE = 3;

  reg [1:0] state_q;
  reg [COUNT_BITS:0] iteration_q;  // k
  reg [COUNT_BITS-1:0] index_q;  // i: the coefficient now at the top of the polynomials
  reg [COUNT_BITS:0] length_q;  // L
  reg [R*M-1:0] syndromes_q;
  reg [(T+1)*M-1:0] locator_q, correction_q;  // Lambda and B
  reg [(T+1)*M-1:0] evaluator_q, auxiliary_q;  // Omega and A
  reg [M-1:0] discrepancy_q;  // Delta
  reg [M-1:0] gamma_q;
  reg [M-1:0] syndrome_q;  // S(k+1-i), for the coefficient Lambda'[i] that was last worked out
  reg [M-1:0] sum_q;  // the next discrepancy, so far

  wire [M-1:0] locator_scaled, locator_corrected, evaluator_scaled, evaluator_corrected, addend;

  bch_gf_multiplier #(.M(M), .POLY(POLY)) u_scale_locator (
      .a(gamma_q), .b(locator_q[T*M+:M]), .y(locator_scaled)
  );
  bch_gf_multiplier #(.M(M), .POLY(POLY)) u_correct_locator (
      .a(discrepancy_q), .b(correction_q[T*M+:M]), .y(locator_corrected)
  );
  bch_gf_multiplier #(.M(M), .POLY(POLY)) u_scale_evaluator (
      .a(gamma_q), .b(evaluator_q[T*M+:M]), .y(evaluator_scaled)
  );
  bch_gf_multiplier #(.M(M), .POLY(POLY)) u_correct_evaluator (
      .a(discrepancy_q), .b(auxiliary_q[T*M+:M]), .y(evaluator_corrected)
  );
  bch_gf_multiplier #(.M(M), .POLY(POLY)) u_discrepancy (
      .a(syndrome_q), .b(locator_q[0+:M]), .y(addend)
  );

  // S(j), or 0 if there is no such syndrome.
  function [M-1:0] syndrome(input [R*M-1:0] all, input [COUNT_BITS:0] j);
    integer other;
    begin
      syndrome = 0;
      for (other = 0; other < R; other = other + 1)
        syndrome = syndrome | (j == other[COUNT_BITS:0] ? all[other*M+:M] : 0);
    end
  endfunction

  wire [COUNT_BITS:0] next_iteration = iteration_q + 1'b1;
  wire pass_ends = index_q == 0;
  wire lengthen = discrepancy_q != 0 && length_q <= iteration_q >> 1;

  // Coefficient i of B' or A' is coefficient i-1 of its source, which is one place below the top.
  wire [M-1:0] next_correction = lengthen ? locator_q[(T-1)*M+:M] : correction_q[(T-1)*M+:M];
  wire [M-1:0] next_auxiliary = lengthen ? evaluator_q[(T-1)*M+:M] : auxiliary_q[(T-1)*M+:M];

  assign in_ready = state_q == IDLE;
  assign out_valid = state_q == DONE;
  assign out_locator = locator_q;
  assign out_evaluator = evaluator_q[T*M-1:0];
  assign out_length = length_q;

  always @(posedge clk) begin
    case (state_q)
      IDLE:
      if (in_valid) begin
        state_q <= UPDATE;
        iteration_q <= 0;
        index_q <= T[COUNT_BITS-1:0];
        length_q <= 0;
        syndromes_q <= in_syndromes;
        locator_q <= 1;
        correction_q <= R < 2 ? 0 : 1 << M;  // one syndrome locates nothing
        evaluator_q <= 0;
        auxiliary_q <= 1;
        discrepancy_q <= in_syndromes[0+:M];
        gamma_q <= 1;
        syndrome_q <= 0;
        sum_q <= 0;
      end

      UPDATE: begin
        locator_q <= {locator_q[T*M-1:0], locator_scaled ^ locator_corrected};
        evaluator_q <= {evaluator_q[T*M-1:0], evaluator_scaled ^ evaluator_corrected};
        correction_q <= {correction_q[T*M-1:0], pass_ends ? {M{1'b0}} : next_correction};
        auxiliary_q <= {auxiliary_q[T*M-1:0], pass_ends ? {M{1'b0}} : next_auxiliary};

        // Where i > k+1 the index wraps around, but then Lambda'[i] is zero.
        syndrome_q <= syndrome(syndromes_q, next_iteration - {1'b0, index_q});
        sum_q <= sum_q ^ addend;
        index_q <= pass_ends ? T[COUNT_BITS-1:0] : index_q - 1'b1;
        if (pass_ends) state_q <= DISCREPANCY;
      end

      DISCREPANCY: begin
        state_q <= iteration_q == LAST_ITERATION[COUNT_BITS:0] ? DONE : UPDATE;
        iteration_q <= next_iteration;
        discrepancy_q <= sum_q ^ addend;
        syndrome_q <= 0;
        sum_q <= 0;
        if (lengthen) begin
          length_q <= next_iteration - length_q;
          gamma_q  <= discrepancy_q;
        end
      end

      default: if (out_ready) state_q <= IDLE;  // DONE
    endcase

    if (rst) state_q <= IDLE;
  end
endmodule
