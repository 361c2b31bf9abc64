// An output register with a spare place behind it. Both sides are driven by flip-flops, yet a beat
// can pass on every clock: the spare catches the one that is under way when the sink stalls.
module bch_skid #(
    parameter integer BITS = 1  // bits of the payload
) (
    input wire clk,
    input wire rst,  // synchronous

    input  wire [BITS-1:0] in_data,
    input  wire            in_valid,
    output wire            in_ready,

    output wire [BITS-1:0] out_data,
    output wire            out_valid,
    input  wire            out_ready
);
  reg [BITS-1:0] data_q, spare_q;
  reg valid_q, spare_valid_q;

  wire free = !valid_q || out_ready;
  wire offered = spare_valid_q || in_valid;

  assign in_ready  = !spare_valid_q;
  assign out_data  = data_q;
  assign out_valid = valid_q;

  always @(posedge clk) begin
    if (in_valid && in_ready) spare_q <= in_data;
    if (free && offered) data_q <= spare_valid_q ? spare_q : in_data;
    valid_q <= !rst && (offered || !free);
    spare_valid_q <= !rst && offered && !free;
  end
endmodule
