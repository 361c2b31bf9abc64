`ifdef REED_SOLOMON
// The syndrome calculators: S(j) = r(beta^(FIRST_ROOT + j)) for j = 0 .. R-1, of a received word
// r(x). Each is a feedback register that follows Horner's rule, W symbols a clock.
`else
// The syndrome calculators: S(j) = r(alpha^j) for j = 1 .. 2T, of a received word r(x).
//
// Each odd syndrome is a feedback register that follows Horner's rule, W bits a clock. The even
// ones need no register, since S(2j) = S(j)^2 in a binary code.
`endif
//
// On either side, data moves on a rising edge with valid and ready high. A word is ceil(N / W)
// beats, highest power first, and in_last marks the last. Its syndromes are offered on the next
// clock and hold until taken. The next word may begin on the clock that takes them.
module bch_syndrome #(
`include "parameters.vh"
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [`BITS(W)-1:0] in_data,  // first symbol highest; spare lanes are ignored
    input  wire in_last,
    input  wire in_valid,
    output wire in_ready,

`ifdef REED_SOLOMON
    output wire [R*M-1:0] out_syndromes,  // S(0) lowest
`else
    output wire [2*T*M-1:0] out_syndromes,  // S(1) lowest
`endif
    output wire out_valid,
    input  wire out_ready
);
  bch_check `CODE u_check ();

  localparam integer SPARE = (W - N % W) % W;
  localparam [`BITS(W)-1:0] NO_LANES = 0;

  reg first_q;  // the next beat begins a word
  reg valid_q;

  wire take = in_valid && in_ready;
  wire [`BITS(W)-1:0] bits = in_data & (in_last ? ~NO_LANES << `BITS(SPARE) : ~NO_LANES);

  assign in_ready  = !valid_q || out_ready;
  assign out_valid = valid_q;

  always @(posedge clk) begin
    if (rst) first_q <= 1'b1;
    else if (take) first_q <= in_last;

    if (rst) valid_q <= 1'b0;
    else if (in_ready) valid_q <= in_valid && in_last;
  end

`ifdef REED_SOLOMON
  localparam integer ORDER = (1 << M) - 1;

`include "exponents.vh"

`endif
  genvar j;
  generate
`ifdef REED_SOLOMON
    for (j = 0; j < R && j < N; j = j + 1) begin : root
      localparam integer ROOT = times(ROOT_STEP, FIRST_ROOT + j);  // as a power of alpha
      reg [M-1:0] syndrome_q;
      wire [M-1:0] carried, added;

      bch_gf_linear #(.M(M), .POLY(POLY), .START(times(ROOT, W))) u_horner (
          .x(syndrome_q), .y(carried)
      );

      // The spare lanes multiply the word by x^SPARE, which these weights take out again.
      bch_gf_linear #(
          .M(M), .POLY(POLY), .BITS(W * M), .START(times(ROOT, -SPARE)), .STEP(ROOT), .B(M)
      ) u_beat (.x(bits), .y(added));

      always @(posedge clk) if (take) syndrome_q <= first_q ? added : carried ^ added;
      assign out_syndromes[j*M+:M] = syndrome_q;
    end
`else
    for (j = 1; j <= 2 * T && j < N; j = j + 1) begin : root
      wire [M-1:0] syndrome;
      assign out_syndromes[(j-1)*M+:M] = syndrome;

      if (j % 2 == 1) begin : odd
        reg [M-1:0] syndrome_q;
        wire [M-1:0] carried, added;

        bch_gf_linear #(.M(M), .POLY(POLY), .START(j * W)) u_horner (.x(syndrome_q), .y(carried));

        // The spare lanes multiply the word by x^SPARE, which these weights take out again.
        bch_gf_linear #(.M(M), .POLY(POLY), .BITS(W), .START(-j * SPARE), .STEP(j)) u_beat (
            .x(bits), .y(added)
        );

        always @(posedge clk) if (take) syndrome_q <= first_q ? added : carried ^ added;
        assign syndrome = syndrome_q;
      end else begin : even
        bch_gf_linear #(.M(M), .POLY(POLY), .STEP(2)) u_square (
            .x(root[j/2].syndrome), .y(syndrome)
        );
      end
    end
`endif
  endgenerate
endmodule
