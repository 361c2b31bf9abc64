// Converts between the lane order of the ports and first bit highest, either way. Where 8 divides
// W the ports carry the first byte lowest, as AXI4-Stream does; otherwise the two are the same.
module bch_lanes #(
    parameter integer W = 1  // bits a beat
) (
    input  wire [W-1:0] x,
    output wire [W-1:0] y
);
  genvar i;
  generate
    if (W % 8 == 0) begin : bytes
      for (i = 0; i < W; i = i + 8) begin : swap
        assign y[i+:8] = x[W-8-i+:8];
      end
    end else begin : same
      assign y = x;
    end
  endgenerate
endmodule
