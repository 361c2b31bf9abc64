  wire [(T+1)*M-1:0] locator;
  wire [T*M-1:0] evaluator;
  wire [COUNT_BITS:0] length;
  wire solved, chien_ready, forney_ready;

  bch_berlekamp #(.M(M), .POLY(POLY), .R(R)) u_berlekamp (
      .clk(clk), .rst(rst),
      .in_syndromes(syndromes), .in_valid(syndromes_valid), .in_ready(berlekamp_ready),
      .out_locator(locator), .out_evaluator(evaluator), .out_length(length),
      .out_valid(solved), .out_ready(forney_ready)
  );

  // The search takes the solution first. The solver holds it until Forney's unit has it too.
  reg searching_q;

  always @(posedge clk)
    if (rst || forney_ready) searching_q <= 1'b0;
    else if (solved && chien_ready) searching_q <= 1'b1;

  wire [W-1:0] roots;
  wire [COUNT_BITS-1:0] roots_count;
  wire roots_fail, roots_last, roots_valid, roots_ready;

  bch_chien #(.M(M), .POLY(POLY), .N(N), .R(R), .ROOT_STEP(ROOT_STEP), .W(W)) u_chien (
      .clk(clk), .rst(rst),
      .in_locator(locator), .in_length(length),
      .in_valid(solved && !searching_q), .in_ready(chien_ready),
      .out_errors(roots), .out_count(roots_count), .out_fail(roots_fail), .out_last(roots_last),
      .out_valid(roots_valid), .out_ready(roots_ready)
  );

  wire [W*M-1:0] errors;
  wire [COUNT_BITS-1:0] count;
  wire search_failed, search_ends, errors_valid, skid_ready;

  bch_forney `CODE u_forney (
      .clk(clk), .rst(rst),
      .in_locator(locator), .in_evaluator(evaluator), .in_valid(solved), .in_ready(forney_ready),
      .search_errors(roots), .search_count(roots_count), .search_fail(roots_fail),
      .search_last(roots_last), .search_valid(roots_valid), .search_ready(roots_ready),
      .out_errors(errors), .out_count(count), .out_fail(search_failed), .out_last(search_ends),
      .out_valid(errors_valid), .out_ready(skid_ready)
  );
