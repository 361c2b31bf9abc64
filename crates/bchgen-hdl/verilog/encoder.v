`ifdef REED_SOLOMON
// A systematic encoder for any Reed-Solomon code over GF(2^M): the K = N - R message symbols, then
// the R symbols of the remainder of x^R m(x) by the generator polynomial g(x).
`else
// A systematic encoder for any narrow-sense binary BCH code: the K message bits, then the R bits
// of the remainder of x^R m(x) by the generator polynomial g(x). R and K = N - R follow from T.
`endif
//
// It is the textbook division register, W steps at once. Both sides are AXI4-Stream. A message is
// ceil(K / W) beats, or is completed with zeros after an early tlast; a codeword is ceil(N / W).
module bch_encoder #(
`include "parameters.vh"
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [`BITS(W)-1:0] s_axis_tdata,
    input  wire s_axis_tvalid,
    output wire s_axis_tready,
    input  wire s_axis_tlast,

    output wire [`BITS(W)-1:0] m_axis_tdata,
    output wire m_axis_tvalid,
    input  wire m_axis_tready,
    output wire m_axis_tlast
);
  bch_check `CODE u_check ();

  localparam integer ORDER = (1 << M) - 1;

`include "field.vh"

`include "division.vh"

  wire [`BITS(W)-1:0] data, message_lanes, beat_out;
  wire last, valid, ready, unused;

  bch_framer #(.N(`BITS(N)), .K(`BITS(K)), .TAKEN(`BITS(K)), .W(`BITS(W)), .B(`B)) u_framer (
      .clk(clk), .rst(rst),
      .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid),
      .s_axis_tready(s_axis_tready), .s_axis_tlast(s_axis_tlast),
      .out_data(data), .out_message(message_lanes), .out_filled(unused),
      .out_last(last), .out_valid(valid), .out_ready(ready)
  );

  // Only message lanes feed back. In the others the remainder shifts out as the parity, which
  // leaves zeros for the spare lanes and for the next word.
  reg [`BITS(R)-1:0] remainder_q;
  wire [`BITS(R)+`BITS(W)-1:0] shifted = {remainder_q, NO_LANES};
  wire [`BITS(W)-1:0] quotient = over_generator(shifted[`BITS(R)+:`BITS(W)] ^ data) & message_lanes;
  wire [`BITS(R)+`BITS(W)-1:0] reduced = shifted ^ times_generator(quotient);

  always @(posedge clk)
    if (rst) remainder_q <= 0;
    else if (valid && ready) remainder_q <= reduced[`BITS(R)-1:0];

  bch_lanes #(.W(`BITS(W)), .B(`B)) u_lanes (
      .x((data & message_lanes) | (reduced[`BITS(R)+:`BITS(W)] & ~message_lanes)), .y(beat_out)
  );

  bch_skid #(.BITS(`BITS(W) + 1)) u_skid (
      .clk(clk), .rst(rst),
      .in_data({last, beat_out}), .in_valid(valid), .in_ready(ready),
      .out_data({m_axis_tlast, m_axis_tdata}), .out_valid(m_axis_tvalid), .out_ready(m_axis_tready)
  );
endmodule
