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

  bch_chien `CODE u_chien (
      .clk(clk), .rst(rst),
      .in_locator(locator), .in_length(length), .in_valid(locator_valid), .in_ready(chien_ready),
      .out_errors(errors), .out_count(count), .out_fail(search_failed), .out_last(search_ends),
      .out_valid(errors_valid), .out_ready(skid_ready)
  );
