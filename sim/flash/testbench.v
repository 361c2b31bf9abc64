// Programs the 2048 bytes of data.bin into a page, flips the bits that flips.txt names, and reads the page.
//
// It writes the page as it was programmed to page.bin. What a DMA engine would leave in memory goes to read.bin,
// the data as it came from the flash, and to entries.txt, the lists of errors.

`default_nettype none

module testbench;
  localparam integer DATA_BYTES = 2048, PAGE_BYTES = 2112, SECTORS = 4;

  reg clk = 1'b0, rst = 1'b1, reading = 1'b0, page_valid = 1'b0, entry_ready = 1'b0;
  reg [7:0] data[0:DATA_BYTES-1];
  reg [7:0] flash[0:PAGE_BYTES-1];
  integer position = 0, lists = 0, seed = 1, file, entries, offset, bit_number;

  wire page_ready, in_spare, entry_valid;
  wire [31:0] entry;
  wire [7:0] spare;
  wire [7:0] page_data = reading ? flash[position] : in_spare ? spare : data[position];

  page_ecc ecc (.*);

  always #5 clk = !clk;

  // Moves a page over a bus that pauses at random, and writes its first `bytes` to a file.
  task move_page(input string name, input integer bytes);
    file = $fopen(name, "wb");
    position <= 0;
    do begin
      page_valid <= $random(seed) % 8 != 0;
      @(posedge clk);
      if (page_valid && page_ready) begin
        flash[position] <= page_data;
        if (position < bytes) $fwrite(file, "%c", page_data);
        position <= position + 1;
      end
    end while (!(page_valid && page_ready && position == PAGE_BYTES - 1));
    page_valid <= 1'b0;
    $fclose(file);
    @(posedge clk);
  endtask

  always @(posedge clk) begin
    entry_ready <= $random(seed) % 2 != 0;
    if (entry_valid && entry_ready) begin
      $fdisplay(entries, "%h", entry);
      lists <= lists + entry[20];
    end
  end

  initial begin
    file = $fopen("data.bin", "rb");
    if ($fread(data, file) != DATA_BYTES) $fatal(1, "data.bin must hold %0d bytes", DATA_BYTES);
    entries = $fopen("entries.txt", "w");
    @(posedge clk) rst <= 1'b0;

    move_page("page.bin", PAGE_BYTES);
    file = $fopen("flips.txt", "r");
    while ($fscanf(file, "%d.%d", offset, bit_number) == 2) flash[offset] ^= 8'd1 << bit_number;
    reading <= 1'b1;
    move_page("read.bin", DATA_BYTES);

    wait (lists == SECTORS) $fclose(entries);
    $finish(0);
  end

  initial #200_000 $fatal(1, "the page has not been read in time");
endmodule

`default_nettype wire
