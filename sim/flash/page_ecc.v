// Error correction for a NAND page of 2048 + 64 bytes, with no page buffer: four sectors of 512 bytes, and their
// 13 bytes of parity each at the end of the spare area. It watches the bytes go by, and keeps only the parity.
//
// Programming: each sector is encoded on its way out, and `spare` supplies the bytes of the spare area.
// Reading: each sector is encoded again as it arrives. The XOR of that parity and the stored one depends only on
// the errors. Put onto an erased word, which is a codeword under --mask erased, it gives a word for which the
// decoder lists the errors of the sector.

`default_nettype none

module page_ecc (
  input  wire        clk,
  input  wire        rst,
  input  wire        reading,      // else programming; it holds for a whole page

  // The 2112 bytes of a page, to or from the flash.
  input  wire [7:0]  page_data,
  input  wire        page_valid,
  output wire        page_ready,
  output wire        in_spare,     // this byte belongs to the spare area
  output wire [7:0]  spare,        // and when programming, this is its value

  // After a read, the four lists of errors. correct.c has the fields of an entry.
  output wire [31:0] entry,
  output wire        entry_valid,
  input  wire        entry_ready
);
  localparam [11:0] DATA_BYTES = 2048, PARITY_START = 2060, PAGE_END = 2111;
  localparam [9:0] SECTOR_BYTES = 512, WORD_END = 524;
  localparam [5:0] PARITY_BYTES = 52;

  reg [7:0] parity[0:PARITY_BYTES-1];
  reg [11:0] position;  // in the page
  reg [5:0] encoded;  // the bytes of parity that the encoder has given
  reg decoding;
  reg [9:0] word_position;
  reg [1:0] sector;
  reg [5:0] next_parity;  // the next byte of it for the spare area, and then for the decoder

  wire encoder_ready, encoder_valid, decoder_ready;
  wire [7:0] encoder_data;
  wire in_parity = position >= PARITY_START;
  wire moves = page_valid && page_ready;
  wire page_ends = moves && position == PAGE_END;
  wire feeds = decoding && decoder_ready;
  wire word_in_parity = word_position >= SECTOR_BYTES;

  assign in_spare = position >= DATA_BYTES;
  assign spare = in_parity ? parity[next_parity] : 8'hff;
  assign page_ready = !decoding && (in_spare ? encoded == PARITY_BYTES : encoder_ready);

  // Both cores count their beats, so they need no tlast.
  nand_ecc_encoder encoder (
    .clk(clk),
    .rst(rst),
    .s_axis_tdata(page_data),
    .s_axis_tdest(2'd0),
    .s_axis_tvalid(page_valid && !in_spare && !decoding),
    .s_axis_tready(encoder_ready),
    .s_axis_tlast(1'b0),
    .m_axis_tdata(encoder_data),
    .m_axis_tdest(),
    .m_axis_tvalid(encoder_valid),
    .m_axis_tready(1'b1),
    .m_axis_tlast()
  );

  nand_ecc_decoder decoder (
    .clk(clk),
    .rst(rst),
    .s_axis_tdata(word_in_parity ? ~parity[next_parity] : 8'hff),
    .s_axis_tdest(sector),
    .s_axis_tvalid(decoding),
    .s_axis_tready(decoder_ready),
    .s_axis_tlast(1'b0),
    .m_axis_tdata(entry[17:0]),
    .m_axis_tdest(entry[19:18]),
    .m_axis_tlast(entry[20]),
    .m_axis_tuser(entry[25:21]),
    .m_axis_tvalid(entry_valid),
    .m_axis_tready(entry_ready)
  );
  assign entry[31:26] = 6'd0;

  always @(posedge clk) begin
    if (encoder_valid) parity[encoded] <= encoder_data;
    else if (moves && in_parity) parity[next_parity] <= parity[next_parity] ^ page_data;
  end

  always @(posedge clk) begin
    if (encoder_valid) encoded <= encoded + 6'd1;
    if (moves) position <= position + 12'd1;
    if (moves && in_parity || feeds && word_in_parity)
      next_parity <= next_parity == PARITY_BYTES - 6'd1 ? 6'd0 : next_parity + 6'd1;
    if (feeds) word_position <= word_position == WORD_END ? 10'd0 : word_position + 10'd1;
    if (feeds && word_position == WORD_END) begin
      sector <= sector + 2'd1;
      decoding <= sector != 2'd3;
    end
    if (page_ends) decoding <= reading;
    if (page_ends || rst) {position, encoded} <= 0;
    if (rst) {decoding, word_position, sector, next_parity} <= 0;
  end
endmodule

`default_nettype wire
