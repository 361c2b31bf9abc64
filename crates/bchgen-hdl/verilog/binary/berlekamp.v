// Berlekamp's iteration for binary codes, without inversion: from the syndromes to the error
// locator Lambda(x) and its register length L.
//
//   Lambda = 1, B = x, gamma = 1, L = 0
//   for k = 0 .. T-1:
//     Delta = the sum of Lambda[i] S(2k+1-i)                               discrepancy
//     if Delta != 0 and L <= k: B' = x^2 Lambda, gamma' = Delta, L' = 2k+1-L
//     else:                     B' = x^2 B
//     Lambda' = gamma Lambda + Delta B                                     update
//
// Discrepancy and update each take T+1 clocks, in which the polynomials rotate once past two
// multipliers, highest coefficient first. The locator comes out scaled by a nonzero constant,
// which moves no root. If L > T the word cannot be corrected and the locator means nothing.
//
// On either side, data moves on a rising edge with valid and ready high. The result is offered
// 2T(T+1) edges after the syndromes are taken and holds until taken; then in_ready rises again.
module bch_berlekamp #(
    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13,  // its primitive polynomial, x^M included
    parameter integer T = 2  // errors corrected
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [2*T*M-1:0] in_syndromes,  // S(1) lowest
    input  wire             in_valid,
    output wire             in_ready,

    output wire [  (T+1)*M-1:0] out_locator,  // the coefficient of x^0 lowest
    output wire [$clog2(T+1):0] out_length,
    output wire                 out_valid,
    input  wire                 out_ready
);
  bch_check #(.M(M), .POLY(POLY), .N((1 << M) - 1), .T(T), .W(1)) u_check ();

  localparam integer COUNT_BITS = $clog2(T + 1);
  localparam integer LAST_ITERATION = T - 1;
  localparam integer TWO_BELOW = T < 2 ? 0 : T - 2;
  localparam [1:0] IDLE = 0, DISCREPANCY = 1, UPDATE = 2, DONE = 3;

  reg [1:0] state_q;
  reg [COUNT_BITS-1:0] iteration_q;  // k
  reg [COUNT_BITS-1:0] index_q;  // i: the coefficient now at the top of both polynomials
  reg [COUNT_BITS:0] length_q;  // L
  reg [(T+1)*M-1:0] locator_q;  // Lambda
  reg [(T+1)*M-1:0] correction_q;  // B
  reg [M-1:0] discrepancy_q;  // Delta
  reg [M-1:0] gamma_q;

  // This ring turns a place on every clock, so by 2 (mod 2T) an iteration, and place T always
  // holds S(2k+1-i) during the discrepancy. Where there is no such syndrome, Lambda[i] is zero.
  reg [2*T*M-1:0] syndromes_q;

  wire [M-1:0] locator_top = locator_q[T*M+:M];
  wire [M-1:0] factor = state_q == UPDATE ? gamma_q : syndromes_q[T*M+:M];
  wire [M-1:0] scaled, corrected;

  bch_gf_multiplier #(.M(M), .POLY(POLY)) u_scale (.a(locator_top), .b(factor), .y(scaled));
  bch_gf_multiplier #(.M(M), .POLY(POLY)) u_correct (
      .a(correction_q[T*M+:M]), .b(discrepancy_q), .y(corrected)
  );

  wire pass_ends = index_q == 0;
  wire lengthen = discrepancy_q != 0 && length_q <= {1'b0, iteration_q};

  // Coefficient i of B' is coefficient i-2 of Lambda or B, which is two places below the top.
  wire [M-1:0] below = lengthen ? locator_q[TWO_BELOW*M+:M] : correction_q[TWO_BELOW*M+:M];
  wire [M-1:0] shifted = index_q >> 1 == 0 ? 0 : below;

  assign in_ready = state_q == IDLE;
  assign out_valid = state_q == DONE;
  assign out_locator = locator_q;
  assign out_length = length_q;

  always @(posedge clk) begin
    if (state_q == DISCREPANCY || state_q == UPDATE) begin
      syndromes_q <= {syndromes_q[M-1:0], syndromes_q[2*T*M-1:M]};
      index_q <= pass_ends ? T[COUNT_BITS-1:0] : index_q - 1'b1;
    end

    case (state_q)
      IDLE:
      if (in_valid) begin
        state_q <= DISCREPANCY;
        syndromes_q <= in_syndromes;
        iteration_q <= 0;
        index_q <= T[COUNT_BITS-1:0];
        length_q <= 0;
        locator_q <= 1;
        correction_q <= 1 << M;
        discrepancy_q <= 0;
        gamma_q <= 1;
      end

      DISCREPANCY: begin
        discrepancy_q <= discrepancy_q ^ scaled;
        locator_q <= {locator_q[T*M-1:0], locator_top};
        if (pass_ends) state_q <= UPDATE;
      end

      UPDATE: begin
        locator_q <= {locator_q[T*M-1:0], scaled ^ corrected};
        correction_q <= {correction_q[T*M-1:0], shifted};
        if (pass_ends) begin
          state_q <= iteration_q == LAST_ITERATION[COUNT_BITS-1:0] ? DONE : DISCREPANCY;
          iteration_q <= iteration_q + 1'b1;
          discrepancy_q <= 0;
          if (lengthen) begin
            length_q <= {iteration_q, 1'b1} - length_q;
            gamma_q  <= discrepancy_q;
          end
        end
      end

      default: if (out_ready) state_q <= IDLE;  // DONE
    endcase

    if (rst) state_q <= IDLE;
  end
endmodule
