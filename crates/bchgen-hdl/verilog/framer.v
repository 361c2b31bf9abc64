// Turns an AXI4-Stream into words of exactly ceil(N / W) beats, first symbol highest. The stream
// brings a word's first TAKEN bits, or fewer if tlast comes early, and zero beats fill the rest.
module bch_framer #(
    parameter integer N = 15,  // bits in a codeword
    parameter integer K = 1,  // of which the message
    parameter integer TAKEN = N,  // K in an encoder, N in a decoder
    parameter integer W = 1,  // bits a beat
    parameter integer B = 1  // bits a symbol
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [W-1:0] s_axis_tdata,
    input  wire         s_axis_tvalid,
    output wire         s_axis_tready,
    input  wire         s_axis_tlast,

    output wire [W-1:0] out_data,
    output wire [W-1:0] out_message,  // the lanes of this beat that belong to the message
    output wire         out_filled,  // this beat did not come from the stream
    output wire         out_last,
    output wire         out_valid,
    input  wire         out_ready
);
  localparam integer LAST_BEAT = (N - 1) / W;
  localparam integer LAST_MESSAGE = (K - 1) / W;
  localparam integer LAST_TAKEN = (TAKEN - 1) / W;
  localparam integer BEAT_BITS = 0 < W && W < N ? $clog2(LAST_BEAT + 1) : 1;
  localparam [W-1:0] NO_LANES = 0;
  localparam [W-1:0] TAIL_LANES = ~NO_LANES << (W - K % W) % W;

  reg [BEAT_BITS-1:0] beat_q;
  reg parity_q;  // the message is over
  reg filling_q;  // the stream's part is over

  wire message_ends = beat_q == LAST_MESSAGE[BEAT_BITS-1:0];
  wire [W-1:0] bits;

  bch_lanes #(.W(W), .B(B)) u_lanes (.x(s_axis_tdata), .y(bits));

  assign s_axis_tready = out_ready && !filling_q;
  assign out_data = filling_q ? NO_LANES : bits;
  assign out_message = parity_q ? NO_LANES : message_ends ? TAIL_LANES : ~NO_LANES;
  assign out_filled = filling_q;
  assign out_last = beat_q == LAST_BEAT[BEAT_BITS-1:0];
  assign out_valid = filling_q || s_axis_tvalid;

  always @(posedge clk)
    if (rst || (out_valid && out_ready && out_last)) begin
      beat_q <= 0;
      parity_q <= 1'b0;
      filling_q <= 1'b0;
    end else if (out_valid && out_ready) begin
      beat_q <= beat_q + 1'b1;
      parity_q <= parity_q || message_ends;
      filling_q <= filling_q || s_axis_tlast || beat_q == LAST_TAKEN[BEAT_BITS-1:0];
    end
endmodule
