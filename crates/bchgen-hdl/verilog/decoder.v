// A decoder for any narrow-sense binary BCH code. Three words can be under way at once:
//
//   s_axis -> framer -+-> syndrome -> berlekamp -> chien -+
//                     +-> buffer of message bits ------> XOR -> skid -> m_axis
//
// Both sides are AXI4-Stream. A word is ceil(N / W) beats in and its K message bits out. On the
// last beat out, m_axis_tuser is {count, fail}. A word cut short by tlast fails. Words can follow
// one another every max(ceil(N / W), 2T(T+1) + 2) clocks.
module bch_decoder #(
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

    output wire [        W-1:0] m_axis_tdata,
    output wire [$clog2(T+1):0] m_axis_tuser,
    output wire                 m_axis_tvalid,
    input  wire                 m_axis_tready,
    output wire                 m_axis_tlast
);
  bch_check #(.M(M), .POLY(POLY), .N(N), .T(T), .W(W)) u_check ();

  localparam integer ORDER = (1 << M) - 1;

`include "cosets.vh"

  localparam integer K = N - parity_bits(T);
  localparam integer COUNT_BITS = $clog2(T + 1);
  localparam integer LAST_MESSAGE = (K - 1) / W;
  localparam integer BEAT_BITS = 0 < W && W < K ? $clog2(LAST_MESSAGE + 1) : 1;
  localparam [W-1:0] NO_LANES = 0;
  localparam [W-1:0] TAIL_LANES = ~NO_LANES << (W - K % W) % W;

  // The buffer holds what arrives while a beat crosses the units, or all the words they can hold.
  // (W < 1 only has to get as far as the check above.)
  localparam integer CROSSING = (N + W - 1) / W + 2 * T * (T + 1) + 6;
  localparam integer MOST_WORDS = 5;
  localparam integer MOST_BEATS = MOST_WORDS * (LAST_MESSAGE + 1);
  localparam integer DEPTH = W < 1 ? 2 : CROSSING < MOST_BEATS ? CROSSING : MOST_BEATS;

  wire [W-1:0] data, message_lanes;
  wire filled, last, valid, syndrome_ready, buffer_full;
  wire take = valid && syndrome_ready && !buffer_full;

  bch_framer #(.N(N), .K(K), .TAKEN(N), .W(W)) u_framer (
      .clk(clk), .rst(rst),
      .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid),
      .s_axis_tready(s_axis_tready), .s_axis_tlast(s_axis_tlast),
      .out_data(data), .out_message(message_lanes), .out_filled(filled),
      .out_last(last), .out_valid(valid), .out_ready(syndrome_ready && !buffer_full)
  );

  wire [2*T*M-1:0] syndromes;
  wire syndromes_valid, berlekamp_ready;

  bch_syndrome #(.M(M), .POLY(POLY), .N(N), .T(T), .W(W)) u_syndrome (
      .clk(clk), .rst(rst),
      .in_data(data), .in_last(last), .in_valid(valid && !buffer_full), .in_ready(syndrome_ready),
      .out_syndromes(syndromes), .out_valid(syndromes_valid), .out_ready(berlekamp_ready)
  );

  wire [(T+1)*M-1:0] locator;
  wire [COUNT_BITS:0] length;
  wire locator_valid, chien_ready;

  bch_berlekamp #(.M(M), .POLY(POLY), .T(T)) u_berlekamp (
      .clk(clk), .rst(rst),
      .in_syndromes(syndromes), .in_valid(syndromes_valid), .in_ready(berlekamp_ready),
      .out_locator(locator), .out_length(length),
      .out_valid(locator_valid), .out_ready(chien_ready)
  );

  wire [W-1:0] errors;
  wire [COUNT_BITS-1:0] count;
  wire search_failed, search_ends, errors_valid, skid_ready;

  bch_chien #(.M(M), .POLY(POLY), .N(N), .T(T), .W(W)) u_chien (
      .clk(clk), .rst(rst),
      .in_locator(locator), .in_length(length), .in_valid(locator_valid), .in_ready(chien_ready),
      .out_errors(errors), .out_count(count), .out_fail(search_failed), .out_last(search_ends),
      .out_valid(errors_valid), .out_ready(skid_ready)
  );

  // The message's last beat carries the verdict, so it waits while the parity is searched.
  reg [BEAT_BITS-1:0] beat_q;
  reg waiting_q;
  reg [W-1:0] tail_errors_q;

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

  wire [W-1:0] received, beat_out;
  wire cut_short, unused;

  bch_fifo #(.BITS(W), .DEPTH(DEPTH)) u_buffer (
      .clk(clk), .rst(rst),
      .tail(data), .push(take && |message_lanes), .full(buffer_full), .head(received), .pop(send)
  );

  bch_fifo #(.BITS(1), .DEPTH(MOST_WORDS)) u_short_words (
      .clk(clk), .rst(rst),
      .tail(filled), .push(take && last), .full(unused),
      .head(cut_short), .pop(searched && search_ends)
  );

  wire [W-1:0] corrected = received ^ (waiting_q ? tail_errors_q : errors);
  wire [COUNT_BITS:0] status = !search_ends ? 0 : search_failed || cut_short ? 1 : {count, 1'b0};

  bch_lanes #(.W(W)) u_lanes (.x(at_tail ? corrected & TAIL_LANES : corrected), .y(beat_out));

  bch_skid #(.BITS(COUNT_BITS + 2 + W)) u_skid (
      .clk(clk), .rst(rst),
      .in_data({status, search_ends, beat_out}), .in_valid(send), .in_ready(skid_ready),
      .out_data({m_axis_tuser, m_axis_tlast, m_axis_tdata}),
      .out_valid(m_axis_tvalid), .out_ready(m_axis_tready)
  );
endmodule
