// Division in GF(2^M): a pipeline of STEPS + 1 stages that move on enable. A divisor of 0 gives 0.
//
// With u(k) = b^(2^k - 1), the inverse of a divisor b is u(M-1)^2. Each step of Itoh and Tsujii's
// chain takes one multiplier, since raising to a power of two is a linear map:
//
//   u(2k) = u(k)^(2^k) u(k)        u(k+1) = u(k)^2 b
//
// For M = 8 the chain is k = 1, 2, 3, 6, 7.
module bch_gf_divider #(
    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13  // its primitive polynomial, x^M included
) (
    input wire clk,
    input wire enable,

    input  wire [M-1:0] dividend,
    input  wire [M-1:0] divisor,
    output wire [M-1:0] quotient
);
`include "chain.vh"

  localparam integer STEPS = chain_steps(M - 1);

  // The k that the chain has reached after so many steps.
  function integer reached(input integer steps);
    integer later;
    begin
      reached = M - 1;
      for (later = STEPS; later > steps; later = later - 1)
        reached = reached % 2 == 1 ? reached - 1 : reached / 2;
    end
  endfunction

  // Before each step, and after the last.
  wire [(STEPS+1)*M-1:0] dividends, divisors, powers;

  assign dividends[0+:M] = dividend;
  assign divisors[0+:M] = divisor;
  assign powers[0+:M] = divisor;

  genvar s;
  generate
    for (s = 0; s < STEPS; s = s + 1) begin : step
      localparam integer K = reached(s);
      localparam DOUBLES = reached(s + 1) == 2 * K;
      reg [M-1:0] dividend_q, divisor_q, power_q;
      wire [M-1:0] raised, next;

      bch_gf_linear #(.M(M), .POLY(POLY), .STEP(DOUBLES ? 1 << K : 2)) u_raise (
          .x(powers[s*M+:M]), .y(raised)
      );
      bch_gf_multiplier #(.M(M), .POLY(POLY)) u_multiply (
          .a(DOUBLES ? powers[s*M+:M] : divisors[s*M+:M]), .b(raised), .y(next)
      );

      always @(posedge clk)
        if (enable) begin
          dividend_q <= dividends[s*M+:M];
          divisor_q <= divisors[s*M+:M];
          power_q <= next;
        end

      assign dividends[(s+1)*M+:M] = dividend_q;
      assign divisors[(s+1)*M+:M] = divisor_q;
      assign powers[(s+1)*M+:M] = power_q;
    end
  endgenerate

  reg [M-1:0] quotient_q;
  wire [M-1:0] inverse, result;
  wire unused = ^divisors[STEPS*M+:M];

  bch_gf_linear #(.M(M), .POLY(POLY), .STEP(2)) u_square (.x(powers[STEPS*M+:M]), .y(inverse));
  bch_gf_multiplier #(.M(M), .POLY(POLY)) u_quotient (
      .a(dividends[STEPS*M+:M]), .b(inverse), .y(result)
  );

  always @(posedge clk) if (enable) quotient_q <= result;
  assign quotient = quotient_q;
endmodule
