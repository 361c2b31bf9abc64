// A first-in, first-out buffer that infers a RAM. An entry can be at the head from the second edge
// after its push; the decoder never needs one sooner, so there is no flag for an empty buffer.
module bch_fifo #(
    parameter integer BITS = 1,  // bits of an entry
    parameter integer DEPTH = 2  // entries, at least 2; rounded up to a power of two
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [BITS-1:0] tail,
    input  wire            push,
    output wire            full,

    output wire [BITS-1:0] head,
    input  wire            pop
);
  localparam integer ADDRESS_BITS = $clog2(DEPTH);

  // What is read from the place being written is never used, so the RAM needs no bypass.
  // Yosys reads the first attribute, and Quartus the second.
  (* no_rw_check, ramstyle = "no_rw_check" *) reg [BITS-1:0] memory[0:(1<<ADDRESS_BITS)-1];
  reg [BITS-1:0] head_q;
  reg [ADDRESS_BITS:0] write_q, read_q;  // the top bit tells a full buffer from an empty one

  wire [ADDRESS_BITS:0] read_d = pop ? read_q + 1'b1 : read_q;

  assign full = write_q == {!read_q[ADDRESS_BITS], read_q[ADDRESS_BITS-1:0]};
  assign head = head_q;

  always @(posedge clk) begin
    if (push) memory[write_q[ADDRESS_BITS-1:0]] <= tail;
    head_q <= memory[read_d[ADDRESS_BITS-1:0]];

    if (rst) write_q <= 0;
    else if (push) write_q <= write_q + 1'b1;

    if (rst) read_q <= 0;
    else read_q <= read_d;
  end
endmodule
