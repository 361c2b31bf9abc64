// A systematic encoder for any narrow-sense binary BCH code: the K message bits, then the R bits
// of the remainder of x^R m(x) by the generator polynomial g(x). R and K = N - R follow from T.
//
// It is the textbook division register, W steps at once. Both sides are AXI4-Stream. A message is
// ceil(K / W) beats, or is completed with zeros after an early tlast; a codeword is ceil(N / W).
module bch_encoder #(
    parameter integer M = 4,  // the field is GF(2^M), 2 to 16
    parameter integer POLY = 'h13,  // its primitive polynomial, x^M included
    parameter integer N = 15,  // bits in a codeword, at most 2^M - 1
    parameter integer T = 2,  // errors corrected
    parameter integer W = 1  // bits a beat, 1 to N
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [W-1:0] s_axis_tdata,
    input  wire         s_axis_tvalid,
    output wire         s_axis_tready,
    input  wire         s_axis_tlast,

    output wire [W-1:0] m_axis_tdata,
    output wire         m_axis_tvalid,
    input  wire         m_axis_tready,
    output wire         m_axis_tlast
);
  bch_check #(.M(M), .POLY(POLY), .N(N), .T(T), .W(W)) u_check ();

  localparam integer ORDER = (1 << M) - 1;

`include "field.vh"

`include "cosets.vh"

  localparam integer R = parity_bits(T);
  localparam integer K = N - R;

  // g(x) with x^R at bit 0: the product of the distinct minimal polynomials of the odd roots.
  function [R:0] generator(input integer errors);
    reg [32*M+31:0] minimal;  // an integer for each coefficient, the leading one lowest
    reg [R:0] so_far;
    integer root, degree, conjugate, done, c;
    begin
      generator = 1;
      for (root = 1; root < 2 * errors && root < ORDER; root = root + 2) begin
        degree = new_conjugates(root);
        minimal = 1;
        conjugate = alpha_to(root);
        for (done = 0; done < degree; done = done + 1) begin  // times (x + conjugate)
          for (c = done; c >= 0; c = c - 1)
            minimal[32*c+32+:32] =
                minimal[32*c+32+:32] ^ $unsigned(gf_product(conjugate, $signed(minimal[32*c+:32])));
          conjugate = gf_product(conjugate, conjugate);
        end
        so_far = generator;
        for (c = 1; c <= degree; c = c + 1) if (minimal[32*c]) generator = generator ^ so_far << c;
      end
    end
  endfunction

  // The first W bits of the quotient of a lone 1 by g(x), the first at bit 0.
  function [W-1:0] reciprocal(input [R:0] divisor);
    reg [R:0] left;
    integer b;
    begin
      reciprocal = 0;
      left = 1;
      for (b = 0; b < W; b = b + 1) begin
        reciprocal[b] = left[0];
        left = (left[0] ? left ^ divisor : left) >> 1;
      end
    end
  endfunction

  localparam [R:0] GENERATOR = generator(T);
  localparam [W-1:0] RECIPROCAL = reciprocal(GENERATOR);
  localparam [W-1:0] NO_LANES = 0;
  localparam [R+2*W:0] TAPS = {NO_LANES, GENERATOR, NO_LANES};

  // Division is linear, so each bit below is one XOR and no chain runs through the W steps.
  function [W-1:0] over_generator(input [W-1:0] leading);
    integer b;
    begin
      over_generator = 0;
      for (b = 0; b < W; b = b + 1) over_generator[b] = ^(leading >> b & RECIPROCAL);
    end
  endfunction

  function [R+W-1:0] times_generator(input [W-1:0] factor);
    integer b;
    begin
      times_generator = 0;
      for (b = 0; b < R + W; b = b + 1) times_generator[b] = ^(factor & TAPS[R+W-b+:W]);
    end
  endfunction

  wire [W-1:0] data, message_lanes, beat_out;
  wire last, valid, ready, unused;

  bch_framer #(.N(N), .K(K), .TAKEN(K), .W(W)) u_framer (
      .clk(clk), .rst(rst),
      .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid),
      .s_axis_tready(s_axis_tready), .s_axis_tlast(s_axis_tlast),
      .out_data(data), .out_message(message_lanes), .out_filled(unused),
      .out_last(last), .out_valid(valid), .out_ready(ready)
  );

  // Only message lanes feed back. In the others the remainder shifts out as the parity, which
  // leaves zeros for the spare lanes and for the next word.
  reg [R-1:0] remainder_q;
  wire [R+W-1:0] shifted = {remainder_q, NO_LANES};
  wire [W-1:0] quotient = over_generator(shifted[R+:W] ^ data) & message_lanes;
  wire [R+W-1:0] reduced = shifted ^ times_generator(quotient);

  always @(posedge clk)
    if (rst) remainder_q <= 0;
    else if (valid && ready) remainder_q <= reduced[R-1:0];

  bch_lanes #(.W(W)) u_lanes (
      .x((data & message_lanes) | (reduced[R+:W] & ~message_lanes)), .y(beat_out)
  );

  bch_skid #(.BITS(W + 1)) u_skid (
      .clk(clk), .rst(rst),
      .in_data({last, beat_out}), .in_valid(valid), .in_ready(ready),
      .out_data({m_axis_tlast, m_axis_tdata}), .out_valid(m_axis_tvalid), .out_ready(m_axis_tready)
  );
endmodule
