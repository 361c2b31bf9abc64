`ifdef REED_SOLOMON
// A decoder for any Reed-Solomon code over GF(2^M). Three words can be under way at once:
//
//   s_axis -> framer -+-> syndrome -> berlekamp -> chien -> forney -+
//                     +-> buffer of message symbols -------------> XOR -> skid -> m_axis
//
// Both sides are AXI4-Stream. A word is ceil(N / W) beats in and its K = N - R message symbols out.
// On the last beat out, m_axis_tuser is {count, fail}. A word cut short by tlast fails. Words can
// follow one another every max(ceil(N / W), R(T+2) + 5) clocks, where T is R / 2, but at least 1.
`else
// A decoder for any narrow-sense binary BCH code. Three words can be under way at once:
//
//   s_axis -> framer -+-> syndrome -> berlekamp -> chien -+
//                     +-> buffer of message bits ------> XOR -> skid -> m_axis
//
// Both sides are AXI4-Stream. A word is ceil(N / W) beats in and its K message bits out. On the
// last beat out, m_axis_tuser is {count, fail}. A word cut short by tlast fails. Words can follow
// one another every max(ceil(N / W), 2T(T+1) + 2) clocks.
`endif
module bch_decoder #(
`include "parameters.vh"
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [`BITS(W)-1:0] s_axis_tdata,
    input  wire s_axis_tvalid,
    output wire s_axis_tready,
    input  wire s_axis_tlast,

    output wire [`BITS(W)-1:0] m_axis_tdata,
`ifdef REED_SOLOMON
    output wire [$clog2(R < 2 ? 2 : R / 2 + 1):0] m_axis_tuser,
`else
    output wire [$clog2(T+1):0] m_axis_tuser,
`endif
    output wire m_axis_tvalid,
    input  wire m_axis_tready,
    output wire m_axis_tlast
);
  bch_check `CODE u_check ();

`ifdef REED_SOLOMON
`include "chain.vh"

  localparam integer K = N - R;
  localparam integer T = R < 2 ? 1 : R / 2;
  localparam integer SYNDROMES = R;
  localparam integer SOLVER_CLOCKS = R * (T + 2);
  localparam integer STAGES = chain_steps(M - 1) + 6;  // of the search and Forney's unit
`else
  localparam integer ORDER = (1 << M) - 1;

`include "cosets.vh"

  localparam integer K = N - parity_bits(T);
  localparam integer SYNDROMES = 2 * T;
  localparam integer SOLVER_CLOCKS = 2 * T * (T + 1);
  localparam integer STAGES = 3;  // of the search
`endif
  localparam integer COUNT_BITS = $clog2(T + 1);
  localparam integer LAST_MESSAGE = (K - 1) / W;
  localparam integer BEAT_BITS = 0 < W && W < K ? $clog2(LAST_MESSAGE + 1) : 1;
  localparam integer SPARE = (W - K % W) % W;
  localparam [`BITS(W)-1:0] NO_LANES = 0;
  localparam [`BITS(W)-1:0] TAIL_LANES = ~NO_LANES << `BITS(SPARE);

  // The buffer holds what arrives while a beat crosses the units, or all the words they can hold.
  // (W < 1 only has to get as far as the check above.)
  localparam integer CROSSING = (N + W - 1) / W + SOLVER_CLOCKS + STAGES + 3;
  localparam integer MOST_WORDS = STAGES + 2;
  localparam integer MOST_BEATS = MOST_WORDS * (LAST_MESSAGE + 1);
  localparam integer DEPTH = W < 1 ? 2 : CROSSING < MOST_BEATS ? CROSSING : MOST_BEATS;

  wire [`BITS(W)-1:0] data, message_lanes;
  wire filled, last, valid, syndrome_ready, buffer_full;
  wire take = valid && syndrome_ready && !buffer_full;

  bch_framer #(.N(`BITS(N)), .K(`BITS(K)), .TAKEN(`BITS(N)), .W(`BITS(W)), .B(`B)) u_framer (
      .clk(clk), .rst(rst),
      .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid),
      .s_axis_tready(s_axis_tready), .s_axis_tlast(s_axis_tlast),
      .out_data(data), .out_message(message_lanes), .out_filled(filled),
      .out_last(last), .out_valid(valid), .out_ready(syndrome_ready && !buffer_full)
  );

  wire [SYNDROMES*M-1:0] syndromes;
  wire syndromes_valid, berlekamp_ready;

  bch_syndrome `CODE u_syndrome (
      .clk(clk), .rst(rst),
      .in_data(data), .in_last(last), .in_valid(valid && !buffer_full), .in_ready(syndrome_ready),
      .out_syndromes(syndromes), .out_valid(syndromes_valid), .out_ready(berlekamp_ready)
  );

`include "correction.vh"

  // The message's last beat carries the verdict, so it waits while the parity is searched.
  reg [BEAT_BITS-1:0] beat_q;
  reg waiting_q;
  reg [`BITS(W)-1:0] tail_errors_q;

  wire at_tail = beat_q == LAST_MESSAGE[BEAT_BITS-1:0];
  wire searched = errors_valid && skid_ready;
  wire send = searched && (!at_tail || search_ends);

  always @(posedge clk) begin
    if (searched && !waiting_q) tail_errors_q <= errors;

    if (rst || (searched && search_ends)) begin
      beat_q <= 0;
      waiting_q <= 1'b0;
    end else if (searched) begin
      if (at_tail) waiting_q <= 1'b1;
      else beat_q <= beat_q + 1'b1;
    end
  end

  wire [`BITS(W)-1:0] received, beat_out;
  wire cut_short, unused;

  bch_fifo #(.BITS(`BITS(W)), .DEPTH(DEPTH)) u_buffer (
      .clk(clk), .rst(rst),
      .tail(data), .push(take && |message_lanes), .full(buffer_full), .head(received), .pop(send)
  );

  bch_fifo #(.BITS(1), .DEPTH(MOST_WORDS)) u_short_words (
      .clk(clk), .rst(rst),
      .tail(filled), .push(take && last), .full(unused),
      .head(cut_short), .pop(searched && search_ends)
  );

  wire [`BITS(W)-1:0] corrected = received ^ (waiting_q ? tail_errors_q : errors);
  wire [COUNT_BITS:0] status = !search_ends ? 0 : search_failed || cut_short ? 1 : {count, 1'b0};

  bch_lanes #(.W(`BITS(W)), .B(`B)) u_lanes (
      .x(at_tail ? corrected & TAIL_LANES : corrected), .y(beat_out)
  );

  bch_skid #(.BITS(COUNT_BITS + 2 + `BITS(W))) u_skid (
      .clk(clk), .rst(rst),
      .in_data({status, search_ends, beat_out}), .in_valid(send), .in_ready(skid_ready),
      .out_data({m_axis_tuser, m_axis_tlast, m_axis_tdata}),
      .out_valid(m_axis_tvalid), .out_ready(m_axis_tready)
  );
endmodule
