// Converts between the lane order of the ports and first symbol highest, either way. The ports
// carry the first symbol lowest, as AXI4-Stream does. Single bits go by bytes where 8 divides W,
// and otherwise the two orders are the same.
module bch_lanes #(
    parameter integer W = 1,  // bits a beat
    parameter integer B = 1  // bits a symbol
) (
    input  wire [W-1:0] x,
    output wire [W-1:0] y
);
  localparam integer UNIT = B > 1 ? B : 8;

  genvar i;
  generate
    if (W % UNIT == 0) begin : bytes
      for (i = 0; i < W; i = i + UNIT) begin : swap
        assign y[i+:UNIT] = x[W-UNIT-i+:UNIT];
      end
    end else begin : same
      assign y = x;
    end
  endgenerate
endmodule
